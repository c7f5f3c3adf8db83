<script lang="ts">
  import ServerIcon from "@lucide/svelte/icons/server";
  import { serverKey } from "#main/core/workspace/server.ts";
  import type { PageTab } from "../../shell/tabs.ts";
  import { listServers } from "../../state/servers.ts";
  import EmptyState from "../../ui/EmptyState.svelte";
  import ServerCard from "./ServerCard.svelte";

  const { tab: _ }: { tab: PageTab } = $props();

  /** The order in which the page opened, so that a row does not leave the pointer when it is pinned. */
  const order = listServers().map(({ address }) => serverKey(address));
  const placeOf = (address: string): number => order.indexOf(serverKey(address));
  const all = $derived(listServers().sort((a, b) => placeOf(a.address) - placeOf(b.address)));
</script>

{#if all.length === 0}
  <EmptyState
    icon={ServerIcon}
    title="No servers yet"
    text="A server that you call is remembered here, with its protocol, TLS, proxy, schema source, auth and metadata."
  />
{:else}
  <div class="sheet">
    <section class="page-section" aria-label="Servers">
      <h2>Servers</h2>
      <p class="muted">
        A tab takes a server's settings when you enter its address, and leaves them when you enter
        another.
      </p>
      {#each all as server (serverKey(server.address))}<ServerCard {server} />{/each}
    </section>
  </div>
{/if}
