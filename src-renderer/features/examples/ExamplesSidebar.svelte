<script lang="ts">
  import type { Example } from "#main/engine/host.ts";
  import { host } from "../../bridge/host.ts";
  import { openRequest } from "../../shell/tabs.ts";
  import SidebarHeader from "../../ui/SidebarHeader.svelte";

  let filter = $state("");
  const shown = $derived(
    (host.fixed?.examples ?? []).filter(({ name, description, spec }) =>
      [name, description, spec.method]
        .join(" ")
        .toLowerCase()
        .includes(filter.trim().toLowerCase()),
    ),
  );

  function open({ name, spec }: Example): void {
    openRequest({ title: name, spec: { ...host.fixed?.start, ...spec } });
  }
</script>

<SidebarHeader title="Examples" bind:filter />
<div class="examples">
  {#each shown as example (example)}
    <button type="button" onclick={() => open(example)}>
      <span>{example.name}</span>
      <span class="muted about">{example.description ?? example.spec.method}</span>
    </button>
  {:else}
    <p class="muted">No example matches.</p>
  {/each}
</div>

<style>
  .examples {
    padding: 0 0.6rem 0.6rem;
    overflow: auto;
  }
  button,
  p {
    display: grid;
    width: 100%;
    padding: 0.45rem 0.5rem;
    border-radius: var(--radius);
    text-align: left;
    overflow-wrap: anywhere;
  }
  button:hover {
    background: var(--surface-hover);
  }
  .about {
    font-size: var(--small);
  }
</style>
