<script lang="ts">
  import Pin from "@lucide/svelte/icons/pin";
  import type { Server } from "#main/engine/servers/area.ts";
  import { runCommand } from "../../shell/commands.ts";
  import Button from "../../ui/Button.svelte";

  interface Props {
    id: string;
    offered: Server[];
    /** The one that Enter takes, or -1. */
    active: number;
    onChoose: (address: string) => void;
  }

  const { id, offered, active, onChoose }: Props = $props();

  $effect(() => document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: "nearest" }));
</script>

<!-- The focus stays in the address field, which moves through the list. -->
<div class="floating" role="presentation" onmousedown={(event) => event.preventDefault()}>
  <div {id} role="listbox" aria-label="Recent servers">
    {#each offered as { address, name, pinned }, at (address)}
      <button
        id="{id}-{at}"
        type="button"
        class="line"
        role="option"
        tabindex="-1"
        aria-selected={at === active}
        onclick={() => onChoose(address)}
      >
        {#if name}<span class="truncate">{name}</span>{/if}
        <span class={["mono grow truncate", { muted: name }]}>{address}</span>
        {#if pinned}<Pin class="muted" role="img" aria-label="pinned" />{/if}
      </button>
    {/each}
  </div>
  <footer>
    <Button variant="link" tabindex={-1} onclick={() => runCommand("view.servers")}>
      Name, pin or forget servers…
    </Button>
  </footer>
</div>

<style>
  .floating {
    position: absolute;
    top: calc(100% + 4px);
    left: 0;
    width: max(100%, 26rem);
  }
  [role="listbox"] {
    max-height: 18.4rem;
    padding: 0.4rem;
    overflow: auto;
  }
  [role="option"] {
    width: 100%;
    height: 2.2rem;
    padding: 0 0.7rem;
    border-radius: var(--radius);
    text-align: left;
  }
  [role="option"]:hover {
    background: var(--surface-hover);
  }
  [role="option"][aria-selected="true"] {
    background: var(--accent-soft);
  }
  footer {
    padding: 0.5rem 1.1rem;
    border-top: 1px solid var(--border);
  }
</style>
