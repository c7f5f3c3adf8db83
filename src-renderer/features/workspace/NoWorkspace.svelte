<script lang="ts">
  import { runCommand } from "../../shell/commands.ts";
  import Button from "../../ui/Button.svelte";
  import { openRecent } from "./opening.ts";
  import { folderName, workspace } from "../../state/workspace.ts";
</script>

<div class="sheet">
  <p class="muted">A workspace is a folder of saved requests that you keep in git and run in CI.</p>
  <div class="list">
    <Button variant="primary" onclick={() => runCommand("workspace.open")}>Open workspace…</Button>
    <Button onclick={() => runCommand("workspace.create")}>New workspace…</Button>
    <Button onclick={() => runCommand("workspace.demo")}>Try the demo workspace</Button>
  </div>
  {#if workspace.state.recent.length > 0}
    <section class="list" aria-label="Recent workspaces">
      <h3>Recent</h3>
      {#each workspace.state.recent as root (root)}
        <button type="button" class="recent" title={root} onclick={() => openRecent(root)}>
          <span class="truncate">{folderName(root)}</span>
          <span class="muted truncate">{root}</span>
        </button>
      {/each}
    </section>
  {/if}
</div>

<style>
  .sheet {
    padding: 0.2rem 1.1rem 1.1rem;
  }
  .list {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.5rem;
  }
  div.list > :global(button) {
    height: auto;
    min-height: var(--control);
    padding: 0.2rem 0.4rem;
    white-space: normal;
  }
  .recent {
    display: grid;
    margin-inline: -0.5rem;
    padding: 0.25rem 0.5rem;
    border-radius: var(--radius);
    text-align: left;
  }
  .recent:hover {
    background: var(--surface-hover);
  }
  .recent .muted {
    font-size: var(--small);
  }
</style>
