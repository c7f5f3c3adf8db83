<script lang="ts">
  import { host } from "../../bridge/host.ts";
  import { activate, currentRequest, updateTab } from "../../shell/tabs.ts";
  import { destinationOf, MODE_NAMES } from "../../state/connection.ts";

  const tab = $derived(currentRequest());
  const { endpoint, mode, proxy, latest, error } = $derived(tab ? destinationOf(tab) : {});
  const outcome = $derived.by(() => {
    if (error) return { colour: "danger", text: "Faulty address" };
    if (!latest) return { colour: "border-strong", text: "Not tried yet" };
    return latest.problem
      ? { colour: "danger", text: "Failed" }
      : { colour: "ok", text: "Connected" };
  });
  const way = $derived(
    [
      endpoint && endpoint.label + endpoint.prefix,
      mode === "detect" ? "TLS or plaintext" : mode && MODE_NAMES[mode],
      proxy && `through ${proxy}`,
    ].filter(Boolean),
  );

  function show(id: string): void {
    updateTab(id, { responsePane: "connection" });
    activate(id);
  }
</script>

{#if host.restricted}
  <span class="truncate">{way.join(" · ")}</span>
{:else if tab && (endpoint || error)}
  <button
    type="button"
    class="line"
    title={latest?.problem?.title ?? outcome.text}
    onclick={() => show(tab.id)}
  >
    <span
      class="dot"
      role="img"
      aria-label={outcome.text}
      style:background="var(--{outcome.colour})"
    ></span>
    <span class="truncate">{error?.message ?? way.join(" · ")}</span>
  </button>
{/if}

<style>
  .dot {
    flex: none;
    width: 0.5rem;
    height: 0.5rem;
    border-radius: 50%;
  }
</style>
