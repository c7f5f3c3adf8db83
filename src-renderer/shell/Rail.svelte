<script lang="ts">
  import IconButton from "../ui/IconButton.svelte";
  import { runCommand } from "./commands.ts";
  import type { RailEntry } from "./feature.ts";
  import { gathered } from "./registry.ts";
  import { showSidebar, sidebar } from "./sidebar.ts";

  const entries = gathered("rail");
  const isShown = ({ id }: RailEntry): boolean => sidebar.state.id === id && !sidebar.state.hidden;

  function choose(entry: RailEntry): void {
    if (entry.command) runCommand(entry.command);

    if (entry.sidebar) showSidebar(entry.id);
  }
</script>

{#snippet group(atBottom: boolean)}
  {#each entries.filter((entry) => !!entry.atBottom === atBottom) as entry (entry.id)}
    <IconButton
      icon={entry.icon}
      label={entry.title}
      pressed={entry.sidebar && isShown(entry)}
      onclick={() => choose(entry)}
    />
  {/each}
{/snippet}

<nav aria-label="Views">
  {@render group(false)}
  <span class="grow"></span>
  {@render group(true)}
</nav>

<style>
  nav {
    display: flex;
    flex-direction: column;
    gap: 0.3rem;
    padding: 0.45rem;
    border-right: 1px solid var(--border);
    background: var(--surface-sunken);
  }
  nav :global(.icon-button) {
    width: 2.45rem;
    height: 2.45rem;
  }
  nav :global(.lucide) {
    width: 1.38rem;
    height: 1.38rem;
  }
</style>
