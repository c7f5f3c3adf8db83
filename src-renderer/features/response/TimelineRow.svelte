<script lang="ts">
  import ArrowDown from "@lucide/svelte/icons/arrow-down";
  import ArrowUp from "@lucide/svelte/icons/arrow-up";
  import type { Row } from "#main/engine/calls/state.ts";
  import JsonLine from "../../ui/JsonLine.svelte";
  import { formatCount } from "./format.ts";

  interface Props {
    id: string;
    row: Row;
    selected: boolean;
    /** Of the pinned columns, in characters. */
    widths: number[];
    onSelect: () => void;
    onMenu: (event: MouseEvent) => void;
  }

  const { id, row, selected, widths, onSelect, onMenu }: Props = $props();
</script>

<!-- On the press, not the click: a row of a running stream has moved on before the release. -->
<!-- svelte-ignore a11y_interactive_supports_focus -->
<div
  {id}
  class="line mono row"
  role="option"
  aria-selected={selected}
  onpointerdown={(event) => event.button === 0 && onSelect()}
  oncontextmenu={onMenu}
>
  <span class={["way", { sent: row.sent }]} role="img" aria-label={row.sent ? "Sent" : "Received"}>
    {#if row.sent}<ArrowUp />{:else}<ArrowDown />{/if}
  </span>
  <span class="muted number">{formatCount(row.index + 1)}</span>
  <span class="muted time">+{(row.ms / 1000).toFixed(3)} s</span>
  {#each widths as width, at (at)}
    <span class="truncate cell" style:width="{width}ch">{row.cells?.[at]}</span>
  {/each}
  {#each widths.length === 0 ? (row.lead ?? []) : [] as [name, text] (name)}
    <span class="truncate lead"><span class="muted">{name}</span> {text}</span>
  {/each}
  <span class={["grow truncate", { faulty: row.faulty }]}>
    {#if row.faulty}{row.preview}{:else}<JsonLine text={row.preview} spaced />{/if}
  </span>
</div>

<style>
  .row {
    padding: 0 0.9rem;
    white-space: nowrap;
    cursor: default;
    user-select: none;
    contain: strict;
  }
  .row:hover {
    background: var(--surface-hover);
  }
  .row[aria-selected="true"] {
    background: var(--accent-soft);
  }
  .way {
    display: flex;
    color: var(--accent);
  }
  .sent {
    color: var(--warning);
  }
  .number,
  .time {
    flex: none;
    min-width: var(--number);
    text-align: right;
  }
  .time {
    min-width: var(--time);
  }
  .cell {
    flex: none;
  }
  .lead {
    color: var(--syntax-keyword);
  }
  .faulty {
    color: var(--danger);
  }
</style>
