<script lang="ts" generics="Row extends TreeRow">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import ChevronRight from "@lucide/svelte/icons/chevron-right";
  import type { Snippet } from "svelte";
  import { appearance } from "./appearance.ts";
  import { moveInList } from "./keys.ts";
  import { showMenu, type MenuItem } from "./menu.ts";
  import type { TreeRow } from "./tree.ts";
  import VirtualList from "./VirtualList.svelte";

  interface Props {
    label: string;
    count: number;
    /** Undefined while a row is still being fetched. */
    rowAt: (index: number) => Row | undefined;
    onRange?: (from: number, to: number) => void;
    selectedId?: string;
    /** A click or Enter on a leaf. */
    onOpen: (row: Row) => void;
    onToggle?: (row: Row) => void;
    /** The keyboard has moved to a row, which may not be fetched yet. */
    onMove?: (index: number) => void;
    /** Sees each key first. It claims one with `preventDefault`. */
    onKey?: (event: KeyboardEvent, row: Row) => void;
    menu?: (row: Row) => MenuItem[];
    /** What follows the chevron. */
    content: Snippet<[row: Row]>;
    /** For each level, in rem. */
    indent?: number;
    /** The lines of text in a row. */
    lines?: 1 | 2;
  }

  const {
    label,
    count,
    rowAt,
    onRange,
    selectedId,
    onOpen,
    onToggle,
    onMove,
    onKey,
    menu,
    content,
    indent = 1.05,
    lines = 1,
  }: Props = $props();
  const id = $props.id();
  let list: VirtualList;
  let wanted = $state(0);
  let drawn = $state.raw({ from: 0, to: 0 });
  const current = $derived(Math.min(wanted, count - 1));

  /** Moves the keyboard's place to a row, and shows it. */
  export function reveal(index: number): void {
    wanted = index;
    list.reveal(index);
  }

  export function focus(): void {
    list.focus();
  }

  const act = (row: Row): void => (row.expanded === undefined ? onOpen(row) : onToggle?.(row));

  function parentOf(row: Row): number {
    let at = current;
    while (at > 0 && (rowAt(at)?.depth ?? 0) >= row.depth) at--;
    return row.depth === 0 ? current : at;
  }

  function onkeydown(event: KeyboardEvent): void {
    const row = rowAt(current);
    if (!row || event.target !== event.currentTarget) return;
    onKey?.(event, row);
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    const { key } = event;
    const moved = moveInList(key, current, count, list.rowsInView());
    if (moved !== undefined) reveal(moved);
    else if (key === "Enter" || key === " ") act(row);
    else if (key === (row.expanded ? "ArrowLeft" : "ArrowRight") && row.expanded !== undefined)
      act(row);
    else if (key === "ArrowRight" && row.expanded) reveal(Math.min(current + 1, count - 1));
    else if (key === "ArrowLeft") reveal(parentOf(row));
    else return;
    event.preventDefault();
    onMove?.(current);
  }

  function oncontextmenu(event: MouseEvent): void {
    const item = (event.target as Element).closest<HTMLElement>('[role="treeitem"]');
    if (item) wanted = Number(item.dataset.index);
    const row = rowAt(current);
    const anchor = item ? event : document.getElementById(`${id}-${current}`);
    // The menu key has no pointer, and its event lands on the tree itself.
    if (!row || !menu || !anchor || (!item && event.button === 2)) return;
    event.preventDefault();
    showMenu(menu(row), anchor);
  }
</script>

<div class="tree fill">
  <VirtualList
    bind:this={list}
    role="tree"
    tabindex={0}
    aria-label={label}
    aria-activedescendant={current >= drawn.from && current < drawn.to && rowAt(current)
      ? `${id}-${current}`
      : undefined}
    {count}
    rowHeight={appearance.state.rowHeight + (lines - 1) * (appearance.state.fontSize + 2)}
    {onkeydown}
    {oncontextmenu}
    onRange={(from, to) => {
      drawn = { from, to };
      onRange?.(from, to);
    }}
  >
    {#snippet row(index)}
      {@const item = rowAt(index)}
      {#if item}
        <!-- svelte-ignore a11y_click_events_have_key_events, a11y_interactive_supports_focus -->
        <div
          id="{id}-{index}"
          class={["line item", { current: index === current }]}
          style:padding-left="{0.5 + item.depth * indent}rem"
          role="treeitem"
          aria-label={item.ariaLabel ?? item.label}
          aria-level={item.depth + 1}
          aria-expanded={item.expanded}
          aria-selected={item.id === selectedId}
          data-index={index}
          onclick={() => {
            wanted = index;
            act(item);
          }}
        >
          {#if item.expanded}<ChevronDown class="muted" />
          {:else if item.expanded === false}<ChevronRight class="muted" />{/if}
          {@render content(item)}
        </div>
      {:else}
        <div></div>
      {/if}
    {/snippet}
  </VirtualList>
</div>

<style>
  .item {
    margin: 0 0.6rem;
    padding-right: 0.5rem;
    border-radius: var(--radius);
    white-space: nowrap;
    cursor: pointer;
    user-select: none;
  }
  .item:hover {
    background: var(--surface-hover);
  }
  .item[aria-selected="true"] {
    background: var(--accent-soft);
  }
  .tree > :global(:focus-visible) {
    outline: 0;
  }
  .tree > :global(:focus-visible .current) {
    outline: 2px solid var(--accent);
    outline-offset: -2px;
  }
</style>
