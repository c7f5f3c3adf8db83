<script lang="ts">
  import ChevronRight from "@lucide/svelte/icons/chevron-right";
  import Plus from "@lucide/svelte/icons/plus";
  import { tick, untrack } from "svelte";
  import { plural } from "#main/core/text.ts";
  import Button from "../../ui/Button.svelte";
  import Fields from "./Fields.svelte";
  import type { InputProps } from "./form.ts";

  const { spot, shape, label }: InputProps<"message"> = $props();

  /** What lies deeper waits for a click, so that the size of a body does not decide the form's. */
  const OPEN_STEPS = 5;
  const count = $derived(spot.node?.kind === "object" ? spot.node.members.length : 0);
  let isOpen = $state(untrack(() => spot.path.length <= OPEN_STEPS || count === 0));
  let element = $state<HTMLElement>();

  async function open(): Promise<void> {
    if (!spot.node) spot.set(shape.zero);
    isOpen = true;
    await tick();
    element?.querySelector<HTMLElement>("input, textarea, select")?.focus();
  }
</script>

{#if !spot.node}
  <div><Button variant="link" icon={Plus} onclick={open}>Set {label}</Button></div>
{:else if !isOpen}
  <div>
    <Button variant="link" icon={ChevronRight} onclick={open}>Show {plural(count, "field")}</Button>
  </div>
{:else}
  <div class={{ card: spot.isField }} bind:this={element}>
    <Fields {spot} typeName={shape.typeName} />
  </div>
{/if}

<style>
  .card {
    padding: 0.7rem 0.9rem 0.9rem;
  }
</style>
