<script lang="ts">
  import { runCommand } from "../../shell/commands.ts";
  import { type RequestTab, updateTab } from "../../shell/tabs.ts";
  import { bringLeft, dismissLeft, leftBehind, settleAddress } from "../../state/address.ts";
  import { serverOf } from "../../state/scope.ts";
  import { findServer } from "../../state/servers.ts";
  import Button from "../../ui/Button.svelte";
  import NoticeLine from "../../ui/NoticeLine.svelte";
  import { describeLeft } from "./words.ts";

  const { tab }: { tab: RequestTab } = $props();

  const left = $derived(leftBehind(tab));
  const what = $derived(left && describeLeft(left));
  const name = $derived(left && findServer(left.server)?.name);

  async function bring({ id }: RequestTab): Promise<void> {
    await settleAddress(id);
    await bringLeft(id);
    runCommand("request.address");
    runCommand("schema.reload");
  }

  const dismissLost = (): void => updateTab(tab.id, { lostCredentials: undefined });
</script>

{#if left && what}
  <NoticeLine label="Settings left behind" tone="accent" onDismiss={() => dismissLeft(tab.id)}>
    {what} stayed with {name ? `${name} (${left.server})` : left.server}.
    {#snippet actions()}
      {#if serverOf(tab)}
        <Button variant="link" onclick={() => bring(tab)}>Bring here</Button>
      {/if}
    {/snippet}
  </NoticeLine>
{/if}
{#if tab.lostCredentials}
  <NoticeLine label="Credentials not kept" tone="warning" onDismiss={dismissLost}>
    The credentials for this server were not in the keychain, so enter them again. With no keychain
    they last until Wirecall quits.
  </NoticeLine>
{/if}
