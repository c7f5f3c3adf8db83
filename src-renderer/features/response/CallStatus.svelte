<script lang="ts">
  import type { ErrorCode } from "#main/core/errors.ts";
  import { formatBytes } from "#main/core/limits.ts";
  import { plural } from "#main/core/text.ts";
  import { STATUS, statusName } from "#main/core/transport/status.ts";
  import Badge from "../../ui/Badge.svelte";
  import type { Tone } from "../../ui/icon.ts";
  import type { TabCall } from "../../state/calls.ts";
  import { formatDuration } from "./format.ts";

  const { call }: { call: TabCall | undefined } = $props();

  const FAILURES: Partial<Record<ErrorCode, string>> = {
    cancelled: "Cancelled",
    connection: "Not connected",
    limit: "Stopped",
    internal: "Failed",
  };

  function outcomeOf({ state, error }: TabCall): [label: string, tone: Tone] {
    if (error) {
      const lost = error.code === "connection" && state?.headers;
      const label = lost
        ? "Connection lost"
        : (FAILURES[error.code] ?? (state ? "Failed" : "Not sent"));
      return [label, error.code === "cancelled" ? "neutral" : "danger"];
    }
    if (state?.outcome?.type === "status") {
      const { code } = state.outcome.status;
      const tone = code === STATUS.OK ? "ok" : code === STATUS.CANCELLED ? "neutral" : "danger";
      return [statusName(code), tone];
    }
    const streams = state && state.kind !== "unary" && (state.headers || state.count > 0);
    return streams ? ["Streaming", "ok"] : ["Waiting", "accent"];
  }

  function factsOf({ state, running }: TabCall): string {
    if (!state) return "";
    const { count, bytes, kind, elapsedMs } = state;
    const counted = count > 0 || kind !== "unary";
    const facts = [
      counted && plural(count, "message"),
      count > 0 && formatBytes(bytes),
      !running && formatDuration(elapsedMs),
    ];
    return facts.filter(Boolean).join(" · ");
  }
</script>

<!-- A running count would be read aloud without end, so only the outcome is announced. -->
<div class="line status" role="status" aria-live={call?.running ? "off" : "polite"}>
  {#if call}
    {@const [label, tone] = outcomeOf(call)}
    <Badge {tone}>{label}</Badge>
    <span class="muted truncate" title={factsOf(call)}>{factsOf(call)}</span>
  {/if}
</div>

<style>
  .status {
    flex: 1;
    padding-inline: 0.5rem;
    font-variant-numeric: tabular-nums;
  }
</style>
