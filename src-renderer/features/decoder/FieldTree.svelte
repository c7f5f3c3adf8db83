<script lang="ts">
  import { untrack } from "svelte";
  import type { FieldRow } from "#main/engine/decoder/state.ts";
  import { engine } from "../../bridge/engine.ts";
  import EmptyState from "../../ui/EmptyState.svelte";
  import { pull } from "../../ui/pull.svelte.ts";
  import Tree from "../../ui/Tree.svelte";
  import type { TreeRow } from "../../ui/tree.ts";
  import type { Selection } from "./selection.svelte.ts";

  const { selection, empty = "An empty message" }: { selection: Selection; empty?: string } =
    $props();

  type Row = FieldRow & TreeRow;

  /** Deeper rows are indented no further, so that their values stay in view. */
  const MOST_INDENTS = 12;
  const PAGE = 50;

  let tree = $state<{ reveal(index: number): void }>();
  let range = $state.raw({ from: 0, to: PAGE });
  let height = $state(0);
  let counted = $state(0);
  let movedTo = $state<number>();
  let onChevron = false;

  const page = pull(
    () => {
      const { source, collapsed } = selection;
      const from = range.from - (range.from % PAGE);
      const count = Math.ceil((range.to - from + 1) / PAGE) * PAGE;
      return source && { source, collapsed, from, count, counted };
    },
    ({ counted, ...input }) => engine.decoder.rows(input),
  );

  function rowAt(index: number): Row | undefined {
    const row = page.value?.rows[index - (page.input?.from ?? 0)];
    if (!row) return undefined;
    const label = [row.number || "", row.name, row.kind, row.value, row.fault]
      .filter(Boolean)
      .join(" ");
    return { ...row, id: String(row.offset), label, depth: Math.min(row.depth, MOST_INDENTS) };
  }

  /** The first click on a message shows its bytes, unless it is on the arrow. */
  function onToggle({ offset }: Row): void {
    if (onChevron || selection.offset === offset) selection.toggle(offset);
    else selection.select(offset);
    onChevron = false;
  }

  const syntaxOf = ({ value, expanded, fault }: Row): string =>
    expanded !== undefined || fault ? "muted" : value.startsWith('"') ? "string" : "number";

  $effect(() => {
    if (page.value && !page.value.complete) counted = page.value.count;
  });
  $effect(() => {
    const row = movedTo === undefined ? undefined : rowAt(movedTo);
    if (!row) return;
    movedTo = undefined;
    untrack(() => selection.select(row.offset));
  });
  $effect(() => {
    const { revealed } = selection;
    if (revealed) untrack(() => tree?.reveal(revealed.row));
  });
  // The readings, as they open, take room and could cover the selection.
  $effect(() => {
    void height;
    untrack(() => {
      const at = page.value?.rows.findIndex(({ offset }) => offset === selection.offset) ?? -1;
      const row = at < 0 ? selection.revealed?.row : at + (page.input?.from ?? 0);
      if (row !== undefined) tree?.reveal(row);
    });
  });
</script>

{#if page.value?.count === 0}
  <EmptyState title={empty} />
{:else}
  <div
    class="fill fields"
    bind:clientHeight={height}
    onclickcapture={({ target }) => (onChevron = target instanceof SVGElement)}
  >
    <Tree
      bind:this={tree}
      label="Fields"
      count={page.value?.count ?? 0}
      {rowAt}
      onRange={(from, to) => (range = { from, to })}
      selectedId={String(selection.offset)}
      onOpen={({ offset }) => selection.select(offset)}
      {onToggle}
      onKey={(_, { offset }) => selection.select(offset)}
      onMove={(index) => (movedTo = index)}
    >
      {#snippet content(row)}
        {#if row.expanded === undefined}<span class="leaf"></span>{/if}
        {#if row.number > 0}<span class={["mono", row.name ? "muted" : "key"]}>
            {row.number}
          </span>{/if}
        {#if row.name}<span class="mono key truncate name">{row.name}</span>{/if}
        {#if row.fault}<span class="fault truncate" title={row.fault}>{row.fault}</span>{/if}
        <span class={["mono grow truncate", syntaxOf(row)]}>
          {row.expanded === undefined ? row.value : `{ ${row.value} }`}
        </span>
        <span class="muted kind">{row.kind}</span>
      {/snippet}
    </Tree>
  </div>
{/if}

<style>
  .fields {
    padding-top: 0.4rem;
    container-type: inline-size;
  }
  .leaf {
    flex: 0 0 1.2rem;
  }
  .name {
    flex: 0 1 auto;
    max-width: 50%;
  }
  .key {
    color: var(--syntax-key);
  }
  .string {
    color: var(--syntax-string);
  }
  .number {
    color: var(--syntax-number);
  }
  .fault {
    color: var(--danger);
  }
  .kind {
    font-size: var(--small);
  }
  @container (width < 20rem) {
    .kind {
      display: none;
    }
  }
</style>
