<script lang="ts">
  import Search from "@lucide/svelte/icons/search";
  import { onMount } from "svelte";
  import type { ErrorReport } from "#main/core/errors.ts";
  import type { CallKind } from "#main/core/transport/call.ts";
  import type { RequestTab } from "../../shell/tabs.ts";
  import Button from "../../ui/Button.svelte";
  import EmptyState from "../../ui/EmptyState.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import Popover from "../../ui/Popover.svelte";
  import TextInput from "../../ui/TextInput.svelte";
  import LoadState from "../schema/LoadState.svelte";
  import { needSchema } from "../../state/schema.ts";
  import { setMethod } from "../../state/methods.ts";
  import ServiceTree from "./ServiceTree.svelte";

  interface Props {
    tab: RequestTab;
    anchor: HTMLElement;
    /** What is wrong with the tab's present method. */
    problem?: ErrorReport;
    onClose: () => void;
  }

  const { tab, anchor, problem, onClose }: Props = $props();

  let filter = $state("");
  let tree = $state<ReturnType<typeof ServiceTree>>();
  /** A full name can be used as typed: a server may not list it, and a raw call needs no schema. */
  const typed = $derived(/^\/?([\w.]+\/\w+)$/.exec(filter.trim())?.[1]);

  onMount(() => void needSchema());

  function choose(name: string, kind?: CallKind): void {
    void setMethod(tab.id, name, kind);
    onClose();
  }

  async function onkeydown(event: KeyboardEvent): Promise<void> {
    // The focus returns to the button, which the same key press would click.
    if (event.key === "Enter") event.preventDefault();
    const taken = await tree?.onFilterKey(event);
    if (event.key === "Enter" && !taken && typed) choose(typed);
  }
</script>

<Popover {anchor} label="Choose a method" width="{Math.max(anchor.offsetWidth, 380)}px" {onClose}>
  <div class="top">
    <TextInput
      bind:value={filter}
      icon={Search}
      label="Find a method"
      placeholder="Filter, or type pkg.Service/Method"
      autofocus
      {onkeydown}
    />
    {#if problem && !filter}<ErrorCard error={problem} />{/if}
    {#if typed}<Button onclick={() => choose(typed)}>Use {typed}</Button>{/if}
  </div>
  <div class="fill list">
    <LoadState>
      <ServiceTree
        bind:this={tree}
        label="Methods"
        {filter}
        selected={tab.spec.method}
        onChoose={({ id, kind }) => choose(id, kind)}
      >
        {#snippet empty()}<EmptyState title="No method matches" />{/snippet}
      </ServiceTree>
    </LoadState>
  </div>
</Popover>

<style>
  .top {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.6rem;
    padding: 0.6rem;
  }
  .list {
    flex: 0 1 26rem;
    padding-bottom: 0.6rem;
  }
</style>
