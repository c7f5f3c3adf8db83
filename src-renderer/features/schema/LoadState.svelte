<!-- What stands in for a view of the schema until there is one. -->
<script lang="ts">
  import { detailOf } from "#main/core/errors.ts";
  import Server from "@lucide/svelte/icons/server";
  import type { Snippet } from "svelte";
  import { host } from "../../bridge/host.ts";
  import { activate, currentRequest, updateTab } from "../../shell/tabs.ts";
  import Button from "../../ui/Button.svelte";
  import EmptyState from "../../ui/EmptyState.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import { chooseSchema, showSource } from "./open.ts";
  import Remedies from "../connection/Remedies.svelte";
  import Progress from "./Progress.svelte";
  import { openMethod } from "../../state/methods.ts";
  import { activeSchema, cancelLoad, reloadSchema } from "../../state/schema.ts";

  const { children }: { children: Snippet } = $props();

  /** A quick reload leaves the view in place. */
  const QUICK_MS = 300;

  const { status, summary, progress, error } = $derived(activeSchema.state);
  const tab = $derived(currentRequest());
  const hasFiles = $derived(tab?.spec.schema !== undefined);
  let slow = $state(false);
  $effect(() => {
    slow = false;
    if (status !== "loading") return;
    const timer = setTimeout(() => (slow = true), QUICK_MS);
    return () => clearTimeout(timer);
  });

  function explain(): void {
    const id = tab?.id ?? "";
    updateTab(id, { responsePane: "connection" });
    activate(id);
  }
</script>

{#if summary}
  <div class="fill" hidden={slow}>{@render children()}</div>
{/if}
{#if status === "loading"}
  <div class="fill" hidden={summary && !slow}><Progress {progress} onCancel={cancelLoad} /></div>
{:else if error}
  <div class="sheet failed">
    <ErrorCard {error}>
      {#if tab}<Remedies detail={detailOf(error, "connection")} {tab} />{/if}
      <Button onclick={reloadSchema}>Try again</Button>
      {#if host.restricted}
        <!-- The server and its schema are fixed. -->
      {:else if error.code === "connection"}
        <Button onclick={explain}>Show why</Button>
      {:else if hasFiles || error.place?.file}
        <Button onclick={showSource}>Change the source…</Button>
      {:else if error.code === "schema" || error.code === "protocol"}
        <Button onclick={() => chooseSchema("file")}>Choose files…</Button>
        <Button onclick={() => openMethod("grpc.health.v1.Health/Check", "unary")}>
          Check health
        </Button>
      {/if}
    </ErrorCard>
  </div>
{:else if status === "waiting"}
  <EmptyState icon={Server} title="Not loaded yet" text="Enter in the address loads the services.">
    <Button onclick={reloadSchema}>Load services</Button>
  </EmptyState>
{:else if status === "none"}
  <EmptyState
    icon={Server}
    title="No services yet"
    text="Type an address and press Enter, or drop .proto files, a folder or a protoset here."
  >
    <Button onclick={showSource}>Choose files…</Button>
  </EmptyState>
{/if}

<style>
  .failed {
    padding: 0 0.6rem 0.6rem;
    overflow-wrap: anywhere;
  }
  /* A sidebar may be narrower than a button's words. */
  .failed :global(.button) {
    max-width: 100%;
    height: auto;
    min-height: var(--control);
    white-space: normal;
  }
</style>
