<script lang="ts">
  import { untrack } from "svelte";
  import type { Span, WireSource } from "#main/engine/decoder/state.ts";
  import { engine } from "../../bridge/engine.ts";
  import { appearance } from "../../ui/appearance.ts";
  import { pull } from "../../ui/pull.svelte.ts";
  import VirtualList from "../../ui/VirtualList.svelte";

  interface Props {
    source: WireSource | undefined;
    /** The selected frame, outside which bytes are dim, and the selected field. */
    frame?: Span;
    field?: Span;
    onPick: (byte: number) => void;
  }

  const { source, frame, field, onPick }: Props = $props();

  const PAGE = 1024;
  const GLYPH_EM = 0.6;

  let list: VirtualList;
  let width = $state(0);
  let height = $state(0);
  let range = $state.raw({ from: 0, to: 0 });
  let caret = $state(-1);

  const page = pull(
    () => {
      const from = Math.floor((range.from * perRow) / PAGE) * PAGE;
      return (
        source && { source, from, count: Math.ceil((range.to * perRow - from + 1) / PAGE) * PAGE }
      );
    },
    (input) => engine.decoder.bytes(input),
  );
  const size: number = $derived(page.value?.size ?? 0);
  const digits = $derived(Math.max(4, String(size).length));
  // A row has its offset, then three characters a byte, and one more for the byte as text.
  const room = $derived(width / (appearance.state.fontSize * GLYPH_EM) - digits - 3.5);
  const perRow: number = $derived(
    [32, 16, 8].find((count) => count * 4 <= room + (count === 8 ? 8 : 0)) ?? 4,
  );
  const withText = $derived(perRow * 4 <= room);

  const within = (span: Span | undefined, at: number): boolean =>
    span !== undefined && at >= span.offset && at < span.next;

  function cellsOf(row: number): { at: number; byte: number; marks: Record<string, boolean> }[] {
    const from = row * perRow - (page.input?.from ?? 0);
    const bytes = from < 0 ? [] : (page.value?.bytes.slice(from, from + perRow) ?? []);
    return bytes.map((byte, column) => {
      const at = row * perRow + column;
      const marks = {
        muted: frame !== undefined && !within(frame, at),
        header: within(frame, at) && at < (frame?.start ?? 0),
        field: within(field, at),
        tag: within(field, at) && at < (field?.start ?? 0),
        caret: at === caret,
      };
      return { at, byte, marks };
    });
  }

  function pick(at: number): void {
    caret = Math.max(0, Math.min(size - 1, at));
    list.reveal(Math.floor(caret / perRow));
    if (size > 0) onPick(caret);
  }

  function onclick({ target }: MouseEvent): void {
    const { at } = (target as HTMLElement).dataset;
    if (at !== undefined) pick(Number(at));
  }

  function onkeydown(event: KeyboardEvent): void {
    const screen = perRow * list.rowsInView();
    const steps: Record<string, number> = {
      ...{ ArrowLeft: -1, ArrowRight: 1, ArrowUp: -perRow, ArrowDown: perRow },
      ...{ PageUp: -screen, PageDown: screen, Home: -size, End: size },
    };
    const step = steps[event.key];
    if (step === undefined) return;
    event.preventDefault();
    pick(caret + step);
  }

  // Follows a selection made elsewhere. One made here already holds the caret.
  const target = $derived((field ?? frame)?.offset);
  $effect(() => {
    if (target === undefined || size === 0) return;
    untrack(() => {
      if (within(field ?? frame, caret) && document.activeElement?.closest(".hex")) return;
      caret = target;
      list.reveal(Math.floor(target / perRow));
    });
  });
  // The readings, as they open, take room and could cover the selection.
  $effect(() => {
    void [height, perRow];
    untrack(() => field && list.reveal(Math.floor(Math.max(caret, 0) / perRow)));
  });
</script>

<div class="fill hex mono" bind:clientWidth={width} bind:clientHeight={height}>
  <VirtualList
    bind:this={list}
    role="group"
    aria-label="Bytes"
    tabindex={0}
    count={Math.ceil(size / perRow)}
    rowHeight={Math.round(appearance.state.fontSize * 1.6)}
    onRange={(from, to) => (range = { from, to })}
    {onclick}
    {onkeydown}
  >
    {#snippet row(index)}
      {@const cells = cellsOf(index)}
      <div class="row">
        <span class="muted offset" style:width="{digits}ch">{index * perRow}</span>
        <span class="cells" style:width="{perRow * 3}ch">
          {#each cells as { at, byte, marks } (at)}
            <span class={["byte", marks]} data-at={at}>{byte.toString(16).padStart(2, "0")}</span>
          {/each}
        </span>
        {#if withText}
          <span class="cells" aria-hidden="true">
            {#each cells as { at, byte, marks } (at)}
              <span class={["glyph", marks]} data-at={at}>
                {byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : "·"}
              </span>
            {/each}
          </span>
        {/if}
      </div>
    {/snippet}
  </VirtualList>
</div>

<style>
  .hex {
    padding-top: 0.6rem;
    user-select: none;
  }
  .hex > :global(:focus-visible) {
    outline: 0;
  }
  .row {
    display: flex;
    gap: 1ch;
    align-items: center;
    padding-left: 1ch;
    white-space: pre;
  }
  .offset {
    flex: none;
    text-align: right;
  }
  .cells {
    display: flex;
    flex: none;
    line-height: 1.6;
    text-align: center;
    cursor: pointer;
  }
  .byte {
    width: 3ch;
  }
  .glyph {
    width: 1ch;
  }
  .header {
    background: var(--warning-soft);
    color: var(--warning);
  }
  .field {
    background: var(--accent-soft);
  }
  .tag {
    background: var(--accent);
    color: var(--on-accent);
  }
  .hex > :global(:focus-visible .byte.caret) {
    outline: 2px solid var(--text);
    outline-offset: -1px;
  }
</style>
