<script lang="ts">
  import Button from "../../ui/Button.svelte";
  import Notice from "../../ui/Notice.svelte";
  import { activeSchema, reloadSchema } from "../../state/schema.ts";
  import { savedTime } from "./words.ts";

  const offline = $derived(activeSchema.state.summary?.offline);
</script>

{#if offline}
  <div>
    <Notice title="Offline: a saved copy">
      <p>From {savedTime(offline.savedAt)}. {offline.reason?.message}</p>
      {#snippet actions()}<Button onclick={reloadSchema}>Try again</Button>{/snippet}
    </Notice>
  </div>
{/if}

<style>
  div {
    margin: 0 0.6rem 0.6rem;
    overflow-wrap: anywhere;
  }
</style>
