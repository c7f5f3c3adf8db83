<script lang="ts">
  import { runCommand } from "../../shell/commands.ts";
  import type { RequestTab } from "../../shell/tabs.ts";
  import { settleAddress, typeAddress } from "../../state/address.ts";
  import { activeScope, describeFile, originOf, serverOf } from "../../state/scope.ts";
  import Button from "../../ui/Button.svelte";
  import NoticeLine from "../../ui/NoticeLine.svelte";

  const { tab }: { tab: RequestTab } = $props();

  const { addressFile, inherited } = $derived(activeScope.state);
  const theirs = $derived(serverOf({ spec: {}, origin: tab.origin }));
  /** The environment's name is in the window's corner, and a saved request is expected to follow it. */
  const overrides = $derived(
    tab.origin?.file && tab.spec.address?.trim() && serverOf(tab) !== theirs,
  );
  const takesAuth = $derived(!tab.spec.auth && (inherited.auth?.type ?? "none") !== "none");

  async function reset({ id }: RequestTab): Promise<void> {
    typeAddress(id, "");
    await settleAddress(id);
    runCommand("request.address");
  }
</script>

{#if addressFile && overrides}
  <NoticeLine label="Override">
    This address overrides {theirs}, from {describeFile(addressFile)}.
    {#if takesAuth}The auth {originOf("auth")} goes to it.{/if}
    {#snippet actions()}
      <Button variant="link" aria-label="Reset to {theirs}" onclick={() => reset(tab)}>
        Reset
      </Button>
    {/snippet}
  </NoticeLine>
{/if}
