<script lang="ts">
  import { FOLDER_FILE } from "#main/core/workspace/files/layout.ts";
  import type { PageTab } from "../../shell/tabs.ts";
  import { workspace } from "../../state/workspace.ts";
  import EmptyState from "../../ui/EmptyState.svelte";
  import Variables from "./Variables.svelte";

  const { tab }: { tab: PageTab } = $props();

  const { root, folder } = $derived((tab.data ?? {}) as { root?: string; folder?: string });
  const file = $derived(`${folder}/${FOLDER_FILE}`);
</script>

{#if root === undefined || root !== workspace.state.root}
  <EmptyState title="Its workspace is not open" text="These variables belong to {root}." />
{:else}
  <div class="sheet page">
    <div>
      <h2>Variables of {folder}</h2>
      <p class="muted">
        They win over the environment's, for all that is in this folder. Saved as you go, in
        <code>{file}</code>.
      </p>
    </div>
    <section class="card" aria-label="Variables">
      {#key file}<Variables place={{ root, file }} plainOnly />{/key}
    </section>
  </div>
{/if}

<style>
  .page > :global(*) {
    width: min(64rem, 100%);
    margin-inline: auto;
  }
  section {
    display: grid;
    gap: 0.8rem;
  }
  h2 {
    font-size: 1.1rem;
  }
</style>
