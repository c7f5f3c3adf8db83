<script lang="ts">
  import { onMount, tick } from "svelte";
  import type { CallState, Row } from "#main/engine/calls/state.ts";
  import { engine } from "../../bridge/engine.ts";
  import type { RequestTab } from "../../shell/tabs.ts";
  import EmptyState from "../../ui/EmptyState.svelte";
  import { moveInList } from "../../ui/keys.ts";
  import { isMenuKey, showMenu } from "../../ui/menu.ts";
  import { pull } from "../../ui/pull.svelte.ts";
  import VirtualList from "../../ui/VirtualList.svelte";
  import { columnsOf, columnTitle } from "./choices.ts";
  import ColumnHeads from "./ColumnHeads.svelte";
  import { formatCount } from "./format.ts";
  import { copyMessage } from "./saving.ts";
  import TimelineRow from "./TimelineRow.svelte";
  import { applyFilter, type CallView, changeView, printing, showing, viewOf } from "./views.ts";

  interface Props {
    tab: RequestTab;
    call: CallState;
    /** The last message in the list. */
    latest?: number;
  }

  let { tab, call, latest = $bindable() }: Props = $props();

  /** While it follows a running stream, the list is drawn no more often than this. */
  const LIVE_MS = 70;
  const MARGIN = 12;
  const WIDEST_COLUMN = 28;

  const listId = $props.id();
  let list: VirtualList;
  let range = $state.raw({ from: 0, to: 0 });

  const id = $derived(call.id);
  const { follow, selected, filter, pausedAt } = $derived(viewOf(tab.id));
  const columns = $derived(columnsOf(call.method));
  const round = $derived(filter?.round);

  const frozen = pull(
    () =>
      filter && pausedAt !== undefined
        ? { round, index: Math.min(filter.scanned, pausedAt) }
        : undefined,
    ({ index }) => engine.calls.rank({ id, index }),
  );
  const total = $derived.by(() => {
    if (!filter) return pausedAt ?? call.count;
    if (pausedAt === undefined) return filter.matches;
    return (frozen.input?.round === round && frozen.value) || 0;
  });

  const rows = pull(
    () => {
      const size = Math.max(range.to - range.from, (list?.rowsInView() ?? 0) + MARGIN);
      const from = Math.max(0, follow ? total - size : range.from - MARGIN);
      const to = follow ? total : Math.min(total, range.to + MARGIN);
      return { from, count: Math.max(0, to - from), round, columns, view: showing(tab) };
    },
    ({ round, ...window }) => engine.calls.rows({ id, filtered: round !== undefined, ...window }),
    () => (follow && !call.outcome ? LIVE_MS : 0),
  );

  // Following, the list grows only as its rows arrive. It would otherwise always end in blanks.
  const count = $derived(
    follow && rows.input ? Math.min(total, rows.input.from + rows.input.count) : total,
  );
  const rowAt = (position: number): Row | undefined =>
    rows.value?.[position - (rows.input?.from ?? 0)];
  const current = $derived(selected ?? latest);
  // With room to grow, so that the columns stay where they are.
  const widths = $derived({
    number: formatCount(Math.max(call.count, 999_999)).length,
    time: Math.floor(Math.max(call.elapsedMs / 1000, 999)).toString().length + 7,
  });

  /** A column only ever grows, so that scrolling does not shake the rows. */
  const widest: Record<string, number> = {};
  const cellWidths = $derived(
    columns.map((column) => {
      const at = rows.input?.columns.indexOf(column) ?? -1;
      const lengths = (rows.value ?? []).map(({ cells }) => cells?.[at]?.length ?? 0);
      const most = Math.max(widest[column] ?? 0, columnTitle(column, columns).length, ...lengths);
      return Math.min((widest[column] = most), WIDEST_COLUMN) + 1;
    }),
  );

  $effect(() => {
    if (follow || latest === undefined) latest = rowAt(count - 1)?.index;
  });
  onMount(() => {
    const { topRow } = viewOf(tab.id);
    if (!follow && topRow) list.showFrom(topRow);
    const tabId = tab.id;
    return () => changeView(tabId, { topRow: list?.firstInView() });
  });

  function select(index: number): void {
    changeView(tab.id, { selected: index, follow: false });
  }

  /** Selects a message by its index, and lifts a filter or a pause that hides it. */
  export async function jumpTo(index: number): Promise<void> {
    let position = index;
    if (filter) {
      const [before, after] = await Promise.all(
        [index, index + 1].map((at) => engine.calls.rank({ id, index: at })),
      );
      if (before !== undefined && after !== before) position = before;
      else changeView(tab.id, { query: "" });
      if (after === before) applyFilter(tab.id);
    }
    if (index >= (pausedAt ?? Infinity)) changeView(tab.id, { pausedAt: undefined });
    select(index);
    await tick();
    list.reveal(position, true);
    list.focus();
  }

  async function move(key: string): Promise<void> {
    const index = current ?? 0;
    const at = filter ? await engine.calls.rank({ id, index }) : index;
    const position = moveInList(key, at, total, list.rowsInView()) ?? 0;
    const wanted = { id, from: position, count: 1, filtered: true, view: printing.state };
    const target = filter ? (await engine.calls.rows(wanted))[0]?.index : position;
    if (target !== undefined) select(target);
    await tick();
    list.reveal(position);
  }

  function openMenu(index: number, at: MouseEvent | Element): void {
    const compare = (changes: Partial<CallView>) => (): void =>
      changeView(tab.id, { ...changes, detail: "changes", follow: false });
    const withSelected = current !== undefined &&
      current !== index && {
        label: `Compare with #${formatCount(current + 1)}`,
        run: compare({ against: current, selected: index }),
      };
    showMenu(
      [
        { label: "Copy the message", run: () => copyMessage(call, index) },
        ...(withSelected ? [withSelected] : []),
        {
          label: "Compare others with this one",
          run: compare({ against: index, selected: current }),
        },
      ],
      at,
    );
  }

  function onkeydown(event: KeyboardEvent): void {
    const row = isMenuKey(event) && document.getElementById(`${listId}-${current}`);
    if (row && current !== undefined) {
      event.preventDefault();
      return openMenu(current, row);
    }
    if (moveInList(event.key, 0, total) === undefined) return;
    event.preventDefault();
    void move(event.key);
  }
</script>

<div class="fill timeline" style:--number="{widths.number}ch" style:--time="{widths.time}ch">
  {#if columns.length > 0}<ColumnHeads
      tabId={tab.id}
      method={call.method}
      widths={cellWidths}
    />{/if}
  <VirtualList
    bind:this={list}
    bind:follow={() => follow, (on) => on !== follow && changeView(tab.id, { follow: on })}
    role="listbox"
    aria-label="Messages"
    aria-activedescendant={rows.value?.some(({ index }) => index === selected)
      ? `${listId}-${selected}`
      : undefined}
    tabindex={0}
    {count}
    {onkeydown}
    onRange={(from, to) => (range = { from, to })}
  >
    {#snippet row(position)}
      {@const item = rowAt(position)}
      {#if item}
        <TimelineRow
          id="{listId}-{item.index}"
          row={item}
          selected={item.index === current}
          widths={cellWidths}
          onSelect={() => select(item.index)}
          onMenu={(event) => (event.preventDefault(), openMenu(item.index, event))}
        />
      {:else}
        <div></div>
      {/if}
    {/snippet}
  </VirtualList>
  {#if filter && total === 0 && filter.scanned >= call.count}
    <div class="fill none"><EmptyState title="No message matches" /></div>
  {/if}
</div>

<style>
  .timeline {
    position: relative;
  }
  .none {
    position: absolute;
    inset: 0;
    pointer-events: none;
  }
  .timeline > :global(:focus-visible) {
    outline: 0;
  }
  .timeline > :global(:focus-visible [aria-selected="true"]) {
    outline: 2px solid var(--accent);
    outline-offset: -2px;
  }
</style>
