<script lang="ts" module>
  import { SvelteMap } from "svelte/reactivity";

  const toggled = new SvelteMap<string, boolean>();
</script>

<script lang="ts">
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import { type Snippet, untrack } from "svelte";
  import type { ServiceRow } from "#main/engine/schema/tree.ts";
  import { engine } from "../../bridge/engine.ts";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import KindIcon from "../../ui/KindIcon.svelte";
  import type { MenuItem } from "../../ui/menu.ts";
  import { pull } from "../../ui/pull.svelte.ts";
  import { showToast } from "../../ui/toasts.ts";
  import Tree from "../../ui/Tree.svelte";
  import { activeSchema } from "../../state/schema.ts";

  interface Props {
    label: string;
    filter: string;
    /** `pkg.Service/Method`. */
    selected?: string;
    onChoose: (method: ServiceRow) => void;
    menu?: (row: ServiceRow) => MenuItem[];
    empty: Snippet;
  }

  const { label, filter, selected, onChoose, menu, empty }: Props = $props();

  /** Rows are fetched in blocks, with one to spare on each side. */
  const BLOCK = 150;

  let tree = $state<ReturnType<typeof Tree<ServiceRow>>>();
  let block = $state(0);
  // Each filter starts with its matches open.
  const opened = $derived(filter.trim() === "" ? toggled : new SvelteMap<string, boolean>());

  function fetch(view: {
    toggled: [string, boolean][];
    from: number;
    to: number;
  }): ReturnType<typeof engine.schema.services> {
    return engine.schema.services({
      ...view,
      request: activeSchema.getState().request,
      filter,
      selected,
    });
  }
  const view = pull(
    () => ({
      revision: activeSchema.state.revision,
      filter,
      selected,
      toggled: [...opened],
      from: Math.max(block - 1, 0) * BLOCK,
      to: (block + 2) * BLOCK,
    }),
    fetch,
  );

  const answered = $derived(`${view.input?.filter}\n${view.input?.selected}`);
  $effect(() => {
    void answered;
    const at = untrack(() => view.value?.selectedAt ?? -1);
    const isFiltered = untrack(() => filter !== "");
    if (tree && (at >= 0 || isFiltered)) untrack(() => tree?.reveal(isFiltered ? 0 : at));
  });

  function open(row: ServiceRow): void {
    const { problem } = row;
    if (problem) showToast({ tone: "warning", text: `${problem.message} ${problem.fix ?? ""}` });
    else onChoose(row);
  }

  /** For the keys of a filter field: Down goes into the tree, and Enter takes the best match. */
  export async function onFilterKey(event: KeyboardEvent): Promise<boolean> {
    if (event.key === "ArrowDown") tree?.focus();
    if (event.key !== "Enter" || filter.trim() === "") return false;
    const { best } = await fetch({ toggled: [], from: 0, to: 0 });
    if (best) open(best);
    return best !== undefined;
  }
</script>

{#if view.error}
  <div class="sheet"><ErrorCard error={view.error} /></div>
{:else if view.value?.count === 0}
  {@render empty()}
{:else if view.value}
  {@const { count, rows, from } = view.value}
  <Tree
    bind:this={tree}
    {label}
    {count}
    rowAt={(index) => rows[index - from]}
    onRange={(first) => (block = Math.floor(first / BLOCK))}
    selectedId={selected}
    onOpen={open}
    onToggle={({ id, expanded }) => opened.set(id, !expanded)}
    {menu}
    indent={0.7}
  >
    {#snippet content({ type, id, label, kind, deprecated, problem })}
      {#if problem}<TriangleAlert color="var(--warning)" />{:else if kind}<KindIcon {kind} />{/if}
      <span
        class={[
          "truncate",
          type,
          { muted: problem || deprecated || type === "package", deprecated },
        ]}
        title={problem?.message ?? (deprecated ? `${id} (deprecated)` : id)}
      >
        <bdi>{label}</bdi>
      </span>
    {/snippet}
  </Tree>
{/if}

<style>
  .deprecated {
    text-decoration: line-through;
  }
  .service {
    font-weight: 550;
  }
  /* The end of a package's name tells more than its start. */
  .package {
    direction: rtl;
  }
</style>
