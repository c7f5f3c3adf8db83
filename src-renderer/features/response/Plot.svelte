<script lang="ts">
  import "uplot/dist/uPlot.min.css";
  import uPlot from "uplot";
  import { plural } from "#main/core/text.ts";
  import type { CallState, PlotProgress } from "#main/engine/calls/state.ts";
  import { engine } from "../../bridge/engine.ts";
  import { appearance } from "../../ui/appearance.ts";
  import EmptyState from "../../ui/EmptyState.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import { query } from "../../ui/query.svelte.ts";
  import Select from "../../ui/Select.svelte";
  import { columnsOf, columnTitle } from "./choices.ts";
  import { formatCount } from "./format.ts";
  import { changeView, viewOf } from "./views.ts";

  interface Props {
    tabId: string;
    call: CallState;
    onJump?: (index: number) => unknown;
  }

  const { tabId, call, onJump }: Props = $props();

  const id = $derived(call.id);
  const columns = $derived(columnsOf(call.method));
  const { plotted, filter, pausedAt } = $derived(viewOf(tabId));
  const column = $derived(columns.find((one) => one === plotted) ?? columns[0] ?? "");
  const round = $derived(filter?.round);
  const isPaused = $derived(pausedAt !== undefined);

  let latest = $state.raw<PlotProgress>();
  let held: PlotProgress | undefined;
  const points = $derived(
    (held = isPaused && latest && held && !held.left && held.count ? held : latest),
  );
  let pointed = $state<number>();
  let [width, height] = [0, 0];
  let chart = $state.raw<uPlot>();

  const running = query((signal) => {
    latest = held = undefined;
    const onUpdate = (progress: PlotProgress): void => void (latest = progress);
    return engine.calls.plot({ id, column, filtered: round !== undefined }, { signal, onUpdate });
  });

  const digits = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 15 });
  const formatValue = (value: number): string => digits.format(value);

  const summary = $derived.by(() => {
    if (!points?.count) return "";
    const { count, values, left } = points;
    const range = `${formatValue(Math.min(...values))} to ${formatValue(Math.max(...values))}`;
    return `${plural(count, "value")}, ${range}${left > 2000 ? `; ${formatCount(left)} to read` : ""}`;
  });
  const readout = $derived.by(() => {
    const [index, value] = [points?.indexes[pointed ?? -1], points?.values[pointed ?? -1]];
    return index === undefined || value === undefined
      ? summary
      : `#${formatCount(index + 1)}: ${formatValue(value)}`;
  });

  function draw(element: HTMLElement): () => void {
    // A canvas cannot follow the tokens by itself.
    void appearance.state;
    const style = getComputedStyle(element);
    const token = (name: string): string => style.getPropertyValue(`--${name}`);
    const lines = { stroke: token("border"), width: 1 };
    const font = `11px ${token("font")}`;
    const axis = { stroke: token("muted"), font, grid: lines, ticks: { show: false } };
    const wholeSteps = Array.from(
      { length: 30 },
      (_, at) => ([1, 2, 5][at % 3] ?? 1) * 10 ** Math.floor(at / 3),
    );
    const made = new uPlot(
      {
        ...{ width, height, legend: { show: false }, padding: [8, 24, 0, 0] },
        cursor: { y: false, drag: { x: false, y: false } },
        scales: { x: { time: false } },
        axes: [
          { ...axis, size: 24, space: 90, incrs: wholeSteps, grid: { show: false } },
          {
            ...axis,
            space: 24,
            values: (_, ticks) => ticks.map(formatValue),
            size: (_, labels) =>
              20 + 6.5 * Math.max(2, ...(labels ?? []).map(({ length }) => length)),
          },
        ],
        series: [{}, { stroke: token("accent"), width: 1.5 }],
        hooks: { setCursor: [({ cursor }) => void (pointed = cursor.idx ?? undefined)] },
      },
      [[], []],
      element,
    );
    made.over.addEventListener("click", () => {
      const index = points?.indexes[pointed ?? -1];
      if (index !== undefined) void onJump?.(index);
    });
    const resized = new ResizeObserver(() => {
      [width, height] = [element.clientWidth, element.clientHeight];
      made.setSize({ width, height });
    });
    resized.observe(element);
    chart = made;
    return () => (resized.disconnect(), made.destroy());
  }

  $effect(() => {
    chart?.setData([points?.indexes.map((index) => index + 1) ?? [], points?.values ?? []]);
  });
</script>

<div class="line head">
  <Select
    bare
    mono
    label="Column to plot"
    value={column}
    options={columns.map((value) => ({ value, label: columnTitle(value, columns) }))}
    onValue={(value) => changeView(tabId, { plotted: value })}
  />
  <span class="muted grow truncate">{readout}</span>
</div>
<div class="fill stage">
  <div
    class="chart"
    role="img"
    aria-label="Plot of {column}"
    hidden={!points?.count || !!running.error}
    {@attach draw}
  ></div>
  {#if running.error}
    <div class="sheet"><ErrorCard error={running.error} /></div>
  {:else if points?.count === 0 && points.left === 0}
    <EmptyState title="No number in this column{call.outcome ? '' : ' yet'}" />
  {/if}
</div>

<style>
  .head {
    flex: none;
    padding: 0.2rem 0.9rem 0 0.6rem;
    font-variant-numeric: tabular-nums;
  }
  span {
    text-align: right;
  }
  .stage {
    position: relative;
  }
  .chart {
    position: absolute;
    inset: 0;
    overflow: hidden;
  }
  .chart :global(.u-cursor-x) {
    border-color: var(--border-strong);
  }
</style>
