<script lang="ts">
  import { exposureOf } from "#main/core/auth/exposure.ts";
  import type { RequestTab } from "../../shell/tabs.ts";
  import Button from "../../ui/Button.svelte";
  import { chooseMode } from "../connection/settings.ts";
  import { destinationOf, effectiveSettings } from "../../state/connection.ts";

  const { tab }: { tab: RequestTab } = $props();

  const { endpoint } = $derived(destinationOf(tab));
  const warning = $derived(endpoint && exposureOf(effectiveSettings(tab), endpoint));
</script>

{#if warning}
  <div class="line" role="alert">
    <p class="grow">{warning}</p>
    <Button variant="link" onclick={() => chooseMode(tab.id, "tls")}>Use TLS</Button>
  </div>
{/if}

<style>
  div {
    flex: none;
    padding: 0.4rem 1rem;
    border-bottom: 1px solid var(--border);
    background: var(--warning-soft);
    overflow-wrap: anywhere;
  }
</style>
