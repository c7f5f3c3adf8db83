<script lang="ts">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import type { ComponentProps } from "svelte";
  import { engine } from "../../bridge/engine.ts";
  import { findRequest, type RequestTab, updateTab } from "../../shell/tabs.ts";
  import KindIcon from "../../ui/KindIcon.svelte";
  import Lazy from "../../ui/Lazy.svelte";
  import type { Loader } from "../../ui/lazy.ts";
  import { query } from "../../ui/query.svelte.ts";
  import { activeSchema } from "../../state/schema.ts";
  import type MethodPicker from "./MethodPicker.svelte";

  const { tab }: { tab: RequestTab } = $props();

  const loadPicker: Loader<ComponentProps<typeof MethodPicker>> = () =>
    import("./MethodPicker.svelte");
  let anchor = $state<HTMLElement>();
  let open = $state(false);

  const name = $derived(tab.spec.method ?? "");
  const [, service, method] = $derived(/^(?:(.*)\/)?(.*)$/s.exec(name) ?? []);
  const tabId = $derived(tab.id);
  const revision = $derived(activeSchema.state.revision);
  const checkable = $derived(name !== "" && !name.includes("{{") && tab.spec.bodyFormat !== "raw");

  // A saved request may name a method that has gone, or that has changed its kind.
  const check = query((signal) => {
    if (!checkable || revision === 0) return undefined;
    const { request } = activeSchema.getState();
    const id = tabId;
    return engine.schema.method({ request, name }, { signal }).then(({ kind }) => {
      if (findRequest(id)?.callKind !== kind) updateTab(id, { callKind: kind });
    });
  });
  const problem = $derived(check.loading ? undefined : check.error);
</script>

<button
  bind:this={anchor}
  type="button"
  class={["control", { invalid: problem }]}
  aria-label={name ? `Method: ${name}` : "Method"}
  aria-haspopup="dialog"
  aria-expanded={open}
  title={problem ? `${problem.message} ${problem.fix ?? ""}` : name}
  onclick={() => (open = true)}
>
  {#if problem}<TriangleAlert color="var(--danger)" />{:else if name}<KindIcon
      kind={tab.callKind}
    />{/if}
  {#if name}
    {#if service}<span class="muted truncate service"><bdi>{service} /</bdi></span>{/if}
    <span class="truncate method">{method}</span>
  {:else}
    <span class="muted truncate">Choose a method</span>
  {/if}
  <ChevronDown class="muted" />
</button>
{#if open && anchor}
  <Lazy load={loadPicker} props={{ tab, anchor, problem, onClose: () => (open = false) }} />
{/if}

<style>
  button {
    padding: 0 0.7rem;
    border: 1px solid var(--border);
    background: var(--surface);
  }
  button > :global(:last-child) {
    margin-left: auto;
  }
  .method {
    flex: none;
    max-width: calc(100% - 3.6rem);
  }
  .service {
    margin-right: -0.2rem;
    direction: rtl;
  }
</style>
