<script lang="ts">
  import { onDestroy } from "svelte";
  import { type ErrorReport, toReport } from "#main/core/errors.ts";
  import { engine } from "../../bridge/engine.ts";
  import { withRecovery } from "../../shell/recovery.ts";
  import { requestOf, type RequestTab } from "../../shell/tabs.ts";
  import Button from "../../ui/Button.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";

  const { tab, inBrowser }: { tab: RequestTab; inBrowser: boolean } = $props();

  let fetching = $state.raw<AbortController>();
  let said = $state("");
  let error = $state.raw<ErrorReport>();

  async function fetchToken(): Promise<void> {
    const { signal } = (fetching = new AbortController());
    [said, error] = [
      inBrowser ? "Waiting for the sign-in in your browser…" : "Fetching…",
      undefined,
    ];
    try {
      const token = await withRecovery(() =>
        engine.connection.fetchToken(requestOf(tab), { signal }),
      );
      const time = new Date(token?.renewAt ?? 0).toLocaleString("en-GB", {
        dateStyle: "medium",
        timeStyle: "short",
      });
      said = `Got a token. It is used until ${time}, and then renewed.`;
    } catch (thrown) {
      [said, error] = ["", signal.aborted ? undefined : toReport(thrown)];
    }
    fetching = undefined;
  }

  async function forget(): Promise<void> {
    await withRecovery(() => engine.connection.forgetToken(requestOf(tab)));
    [said, error] = ["Forgotten. The next call gets a new token.", undefined];
  }

  // An error is about the settings that it came from.
  const settings = $derived(JSON.stringify([tab.spec.auth, tab.origin]));
  $effect(() => {
    void settings;
    error = undefined;
  });

  onDestroy(() => fetching?.abort());
</script>

<div class="line">
  {#if fetching}
    <Button onclick={() => fetching?.abort()}>Stop waiting</Button>
  {:else}
    <Button onclick={fetchToken}>{inBrowser ? "Sign in" : "Get a token"}</Button>
    <Button onclick={forget}>Forget the token</Button>
  {/if}
</div>
<p class="muted" aria-live="polite">{said}</p>
{#if error}<ErrorCard {error} />{/if}
