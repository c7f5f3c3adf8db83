<script lang="ts">
  import type { Protocol } from "#main/core/settings.ts";
  import { PROTOCOL_NAMES } from "#main/core/transport/protocols.ts";
  import { serverKey } from "#main/core/workspace/server.ts";
  import { host } from "../../bridge/host.ts";
  import { runCommand } from "../../shell/commands.ts";
  import { type RequestTab, updateSpec } from "../../shell/tabs.ts";
  import Lazy from "../../ui/Lazy.svelte";
  import Select from "../../ui/Select.svelte";
  import { moveInList } from "../../ui/keys.ts";
  import { settleAddress, typeAddress } from "../../state/address.ts";
  import { inheritanceOf } from "../../state/inheritance.ts";
  import { activeScope, originOf, serverOf } from "../../state/scope.ts";
  import { findServer, serversMatching } from "../../state/servers.ts";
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
  const loadRecent = (): Promise<typeof import("./RecentServers.svelte")> =>
    import("./RecentServers.svelte");

  const id = $props.id();
  const { inherited } = $derived(activeScope.state);
  const usual = $derived(inherited.protocol ?? "grpc");
  const destination = $derived(destinationOf(tab));
  const { endpoint, error } = $derived(destination);
  const text = $derived(tab.spec.address ?? "");
  const leadsTo = $derived(
    endpoint && !(text || inherited.address)?.includes(endpoint.label) ? endpoint.label : "",
  );
  /** What the text does not say itself: the server's name, where it leads and where it is from. */
  const hint = $derived(
    [findServer(serverOf(tab))?.name || leadsTo, !text && originOf("address")]
      .filter(Boolean)
      .join(" · "),
  );
  let typing = $state(false);
  let badge = $state<HTMLElement>();
  /** What the list of recent servers is narrowed to, while it is open. */
  let search = $state<string>();
  let active = $state(-1);
  const offered = $derived(search === undefined ? [] : serversMatching(search));

  function offer(text: string | undefined): void {
    [search, active] = [text, -1];
  }

  async function connect({ id }: RequestTab, chosen?: string): Promise<void> {
    if (chosen !== undefined) typeAddress(id, chosen);
    typing = false;
    offer(undefined);
    await settleAddress(id);
    runCommand("schema.reload");
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.isComposing) return;
    if (event.key === "Enter") void connect(tab, offered[active]?.address);
    if (event.key === "Escape") offer(undefined);
    if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
    event.preventDefault();
    if (offered.length === 0) offer("");
    active = moveInList(event.key, active, offered.length) ?? -1;
  }

  function type(address: string): void {
    typing = true;
    typeAddress(tab.id, address);
    offer(address.trim() === "" || findServer(serverKey(address)) ? undefined : address);
  }

  function leave(): void {
    typing = false;
    offer(undefined);
    void settleAddress(tab.id);
  }
</script>

<div class={["control", { invalid: error && !typing, offering: offered.length > 0 }]}>
  {#if !host.restricted}
    <Select
      bare
      class="muted protocol"
      label="Protocol"
      title={inheritanceOf(tab, "protocol", PROTOCOL_NAMES[usual]).note}
      options={PROTOCOLS}
      variable={tab.origin !== undefined}
      value={tab.spec.protocol ?? usual}
      onValue={(chosen) => updateSpec(tab.id, { protocol: chosen === usual ? undefined : chosen })}
    />
  {/if}
  <input
    class="mono"
    aria-label="Address"
    aria-invalid={error && !typing ? true : undefined}
    aria-describedby={id}
    aria-autocomplete="list"
    aria-controls={offered.length > 0 ? `${id}-servers` : undefined}
    aria-activedescendant={offered[active] && `${id}-servers-${active}`}
    title={error && `${error.message} ${error.fix ?? ""}`}
    placeholder={inherited.address ?? "host:port"}
    spellcheck="false"
    autocomplete="off"
    readonly={host.restricted}
    style:flex-basis="{(text || inherited.address)?.length ?? 0}ch"
    bind:value={() => text, type}
    onblur={leave}
    onclick={() => offer(offered.length > 0 ? undefined : "")}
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
  {#if offered.length > 0}
    <Lazy
      load={loadRecent}
      props={{
        id: `${id}-servers`,
        offered,
        active,
        onChoose: (chosen: string) => connect(tab, chosen),
      }}
    />
  {/if}
</div>
{#if badge && settingsPopover.state.at}
  <Lazy load={loadSettings} props={{ tab, anchor: badge }} />
{/if}

<style>
  .control {
    position: relative;
    container-type: inline-size;
    padding-right: 0.4rem;
  }
  .offering {
    z-index: 50;
  }
  .control :global(.protocol) {
    flex: none;
  }
  .control :global(.protocol select) {
    field-sizing: content;
  }
  /* It gives way before the address loses a character. */
  .hint {
    flex-shrink: 10000;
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
