<script lang="ts">
  import { formatRate } from "./format.ts";

  /** Messages in each second, the oldest first. */
  const { rates }: { rates: number[] } = $props();

  const points = $derived.by(() => {
    const peak = Math.max(1, ...rates);
    const step = 100 / Math.max(rates.length - 1, 1);
    return rates.map((rate, at) => `${at * step},${19 - (18 * rate) / peak}`).join(" ");
  });
</script>

<div
  class={["line muted rate", { idle: rates.length === 0 }]}
  title="Messages a second, over the last minute"
>
  <svg viewBox="0 0 100 20" preserveAspectRatio="none" aria-hidden="true">
    <polyline {points} vector-effect="non-scaling-stroke" />
  </svg>
  <span>{formatRate(rates.at(-1) ?? 0)}</span>
</div>

<style>
  .rate {
    flex: none;
    gap: 0;
    margin-inline: 0.5rem 0.3rem;
    font-variant-numeric: tabular-nums;
  }
  .idle {
    visibility: hidden;
  }
  span {
    width: 4.2rem;
    text-align: right;
  }
  svg {
    width: clamp(3rem, 8cqi, 7rem);
    height: 1.3rem;
    fill: none;
    stroke: var(--accent);
    stroke-width: 1.5;
  }
  @container (width < 36rem) {
    svg {
      display: none;
    }
  }
</style>
