<script lang="ts">
  import { untrack, type Snippet } from "svelte";
  import type { HTMLAttributes } from "svelte/elements";
  import { appearance } from "./appearance.ts";

  interface Props extends Omit<HTMLAttributes<HTMLDivElement>, "children"> {
    count: number;
    rowHeight?: number;
    /** Keeps the last row in view. Scrolling up turns it off, and reaching the end on again. */
    follow?: boolean;
    /** Lets rows be wider than the list, which then scrolls sideways. */
    wide?: boolean;
    /** The rows that are drawn, from `from` up to `to`. */
    onRange?: (from: number, to: number) => void;
    /** One element, which is given the row's height. */
    row: Snippet<[index: number]>;
  }

  let { count, rowHeight, follow = $bindable(), wide, onRange, row, ...rest }: Props = $props();

  // Browsers cap an element's height, and round large offsets. Past this, the scrollbar is scaled.
  const MAX_PIXELS = 4_000_000;
  const OVERSCAN = 8;

  let scroller: HTMLDivElement;
  let viewHeight = $state(0);
  let wanted = $state(0);
  /** The scroll position that this component set or saw last. Any other is the user's doing. */
  let knownScroll = 0;
  /** Whether the user holds the list or its scrollbar, or has pressed a key in it. */
  let isHandled = false;

  const height = $derived(rowHeight ?? appearance.state.rowHeight);
  const scaled = $derived(count * height > MAX_PIXELS);
  const maxTop = $derived(Math.max(0, count * height - viewHeight));
  const maxScroll = $derived(scaled ? MAX_PIXELS - viewHeight : maxTop);
  /** The offset of the view in the list at its true size. */
  const top = $derived(follow ? maxTop : Math.min(wanted, maxTop));
  const from = $derived(Math.max(0, Math.floor(top / height) - OVERSCAN));
  const to = $derived(Math.min(count, Math.ceil((top + viewHeight) / height) + OVERSCAN));

  const indexes = $derived(Array.from({ length: to - from }, (_, at) => from + at));
  /** A list that follows a stream fills the same rows anew, which costs less than building more. */
  const ring = $derived(
    follow === undefined ? Infinity : Math.ceil(viewHeight / height) + 2 * OVERSCAN + 2,
  );

  function moveTo(offset: number): void {
    wanted = Math.max(0, Math.min(maxTop, offset));
    if (follow !== undefined) follow = wanted >= maxTop - 1;
  }

  /** Brings a row into view, in the middle if asked. */
  export function reveal(index: number, middle = false): void {
    const start = index * height;
    const nearest = Math.max(start + height - viewHeight, Math.min(top, start));
    wanted = Math.max(0, middle ? start - (viewHeight - height) / 2 : nearest);
    if (follow) follow = false;
  }

  export function showFrom(index: number): void {
    wanted = index * height;
  }

  export function firstInView(): number {
    return Math.round(wanted / height);
  }

  export function rowsInView(): number {
    return Math.max(1, Math.floor(viewHeight / height));
  }

  export function focus(): void {
    scroller.focus();
  }

  /** Takes up a scroll by the user, and says whether there was one. */
  function onscroll(): boolean {
    const { scrollTop, scrollHeight, clientHeight } = scroller;
    const distance = Math.abs(scrollTop - knownScroll);
    knownScroll = scrollTop;
    // A change of size pulls the position along, though never as far as the window is high.
    if (distance === 0 || (follow && !isHandled && distance < innerHeight)) return false;
    if (scrollTop >= scrollHeight - clientHeight - 1) moveTo(maxTop);
    else moveTo(scaled ? (scrollTop / maxScroll) * maxTop : scrollTop);
    return true;
  }

  // A scaled scrollbar skips rows, and a growing list outruns a smooth scroll. The wheel must not.
  function onwheel(event: WheelEvent): void {
    if (event.ctrlKey || event.deltaY === 0 || !(scaled || follow)) return;
    event.preventDefault();
    moveTo(top + event.deltaY * ([1, height, viewHeight][event.deltaMode] ?? 1));
  }

  $effect(() => {
    scroller.addEventListener("wheel", onwheel, { passive: false });
  });
  $effect(() => {
    const target = scaled ? (top / maxTop) * maxScroll : top;
    if (follow) wanted = top;
    // The user may have scrolled up since the last scroll event. That comes first.
    const hasLeft = follow && untrack(() => onscroll() && !follow);
    if (hasLeft || Math.abs(knownScroll - target) < 1) return;
    scroller.scrollTop = target;
    knownScroll = scroller.scrollTop;
  });
  $effect(() => {
    const range = [from, to] as const;
    untrack(() => onRange?.(...range));
  });
</script>

<div
  {...rest}
  class={["list", { wide }]}
  bind:this={scroller}
  bind:clientHeight={viewHeight}
  onscroll={({ currentTarget }) => {
    // The event comes a frame after the scroll, when the list may be gone.
    if (currentTarget.isConnected) onscroll();
  }}
  onpointerdowncapture={() => (isHandled = true)}
  onkeydowncapture={() => (isHandled = true)}
  onscrollend={() => (isHandled = false)}
>
  <div class="extent" style:height="{Math.min(count * height, MAX_PIXELS)}px">
    <div class={{ scaled }}>
      <div
        class="rows"
        style:grid-auto-rows="{height}px"
        style:transform="translateY({from * height - (scaled ? top : 0)}px)"
      >
        {#each indexes as index (index % ring)}
          {@render row(index)}
        {/each}
      </div>
    </div>
  </div>
</div>

<style>
  .list {
    flex: 1;
    min-height: 0;
    overflow: hidden auto;
    overflow-anchor: none;
    contain: strict;
  }
  .wide {
    overflow-x: auto;
  }
  .extent {
    overflow-y: clip;
  }
  .scaled {
    position: sticky;
    top: 0;
    height: 0;
  }
  .rows {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
  }
  .wide .rows {
    width: max-content;
    min-width: 100%;
  }
</style>
