<script lang="ts">
  import FileCode from "@lucide/svelte/icons/file-code";
  import Folder from "@lucide/svelte/icons/folder";
  import MousePointerClick from "@lucide/svelte/icons/mouse-pointer-click";
  import Play from "@lucide/svelte/icons/play";
  import { host } from "../../bridge/host.ts";
  import { runCommand } from "../../shell/commands.ts";
  import type { RequestTab } from "../../shell/tabs.ts";
  import { activeSchema } from "../../state/schema.ts";
  import EmptyState from "../../ui/EmptyState.svelte";

  const { tab }: { tab: RequestTab } = $props();

  const OFFERS = [
    {
      command: "demo.start",
      Glyph: Play,
      title: "Start the demo server",
      text: "A sample on this machine, with all four kinds of call.",
    },
    {
      command: "schema.openFile",
      Glyph: FileCode,
      title: "Open a .proto or protoset",
      text: "For a server without reflection, or to browse offline.",
    },
    {
      command: "workspace.open",
      Glyph: Folder,
      title: "Open a workspace",
      text: "Saved requests in a folder that you keep in git.",
    },
  ];

  // The offers must not vanish at the first key of an address.
  let begun = $state(false);
  $effect(() => {
    const typing = document.activeElement?.closest("[data-address]");
    const hasSchema = tab.spec.schema || activeSchema.state.status === "ready";
    if (hasSchema || (tab.spec.address && !typing)) begun = true;
  });
</script>

{#if host.restricted || begun}
  <EmptyState
    icon={MousePointerClick}
    title="Choose a method"
    text="It opens with the fields of its request."
  />
{:else}
  <div class="sheet">
    <div class="welcome">
      <h2>Call a gRPC server</h2>
      <p class="muted">Type its address above and press Enter to list its services. Or:</p>
      {#each OFFERS as { command, Glyph, title, text }, at (command)}
        <button
          type="button"
          class="card line"
          aria-label={title}
          aria-describedby="offer-{at}"
          onclick={() => runCommand(command)}
        >
          <Glyph />
          <span>
            <strong>{title}</strong>
            <span id="offer-{at}" class="muted">{text}</span>
          </span>
        </button>
      {/each}
    </div>
  </div>
{/if}

<style>
  .welcome {
    display: grid;
    gap: 0.6rem;
    max-width: 33rem;
    margin: auto;
  }
  h2 {
    font-size: 1.35rem;
  }
  p {
    margin-bottom: 0.5rem;
  }
  button {
    gap: 1rem;
    padding-block: 0.75rem;
    text-align: left;
  }
  button:hover {
    border-color: var(--accent);
  }
  button > :global(.lucide) {
    color: var(--accent);
  }
  strong {
    display: block;
    font-weight: 550;
  }
</style>
