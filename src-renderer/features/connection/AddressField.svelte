<script lang="ts">
  import type { Protocol } from "#main/core/settings.ts";
  import { PROTOCOL_NAMES } from "#main/core/transport/protocols.ts";
  import { host } from "../../bridge/host.ts";
  import { runCommand } from "../../shell/commands.ts";
  import { type RequestTab, updateSpec } from "../../shell/tabs.ts";
  import Lazy from "../../ui/Lazy.svelte";
  import Select from "../../ui/Select.svelte";
  import { activeScope } from "../../state/scope.ts";
  import SecurityBadge from "./SecurityBadge.svelte";
  import { settingsPopover } from "./settings.ts";
  import { destinationOf } from "../../state/connection.ts";

  const { tab }: { tab: RequestTab } = $props();

  const PROTOCOLS = Object.entries(PROTOCOL_NAMES).map(([value, label]) => ({
    value: value as Protocol,
    label,
  }));
  const loadSettings = (): Promise<typeof import("./ConnectionSettings.svelte")> =>
    import("./ConnectionSettings.svelte");

  const id = $props.id();
  const { inherited } = $derived(activeScope.state);
  const usual = $derived(inherited.protocol ?? "grpc");
  const destination = $derived(destinationOf(tab));
  const { endpoint, error } = $derived(destination);
  const text = $derived(tab.spec.address ?? "");
  /** Where it leads, when the text does not say so itself. */
  const hint = $derived(
    endpoint && !(text || inherited.address)?.includes(endpoint.label) ? endpoint.label : "",
  );
  let typing = $state(false);
  let badge = $state<HTMLElement>();

  function onkeydown(event: KeyboardEvent): void {
    if (event.key !== "Enter" || event.isComposing) return;
    typing = false;
    runCommand("schema.reload");
  }

  function type(address: string): void {
    typing = true;
    updateSpec(tab.id, { address: address || undefined });
  }
</script>

<div class={["control", { invalid: error && !typing }]}>
  {#if !host.restricted}
    <Select
      bare
      class="muted protocol"
      label="Protocol"
      options={PROTOCOLS}
      value={tab.spec.protocol ?? usual}
      onValue={(chosen) => updateSpec(tab.id, { protocol: chosen === usual ? undefined : chosen })}
    />
  {/if}
  <input
    class="mono"
    aria-label="Address"
    aria-invalid={error && !typing ? true : undefined}
    aria-describedby={id}
    title={error && `${error.message} ${error.fix ?? ""}`}
    placeholder={inherited.address ?? "host:port"}
    spellcheck="false"
    autocomplete="off"
    readonly={host.restricted}
    bind:value={() => text, type}
    onblur={() => (typing = false)}
    {onkeydown}
  />
  <span {id} class={error ? "visually-hidden" : "muted truncate hint"} title={hint}>
    {error?.message ?? hint}
  </span>
  {#if !host.restricted}
    <button
      type="button"
      bind:this={badge}
      aria-label="TLS settings"
      aria-describedby="{id}-mode"
      aria-haspopup="dialog"
      aria-expanded={settingsPopover.state.at !== undefined}
      onclick={() => settingsPopover.setState({ at: "mode" })}
    >
      <SecurityBadge id="{id}-mode" {destination} />
    </button>
  {/if}
</div>
{#if badge && settingsPopover.state.at}
  <Lazy load={loadSettings} props={{ tab, anchor: badge }} />
{/if}

<style>
  .control {
    container-type: inline-size;
    padding-right: 0.4rem;
  }
  .control :global(.protocol) {
    flex: none;
  }
  .control :global(.protocol select) {
    field-sizing: content;
  }
  .hint {
    max-width: 35%;
    font-size: var(--small);
  }
  /* The status bar says the same. */
  @container (width < 28rem) {
    .hint {
      display: none;
    }
  }
  @container (width < 20rem) {
    .control :global(.protocol) {
      margin-inline: -0.4rem -0.7rem;
    }
    button {
      margin-left: -0.3rem;
    }
  }
  button {
    display: flex;
    flex: none;
    border-radius: 1rem;
  }
</style>
