<script lang="ts">
  import { shownDefaults } from "../../state/inheritance.ts";
  import Button from "../../ui/Button.svelte";
  import { fieldsOf } from "./forms.ts";

  const { onOverride }: { onOverride: () => void } = $props();

  const auth = $derived(shownDefaults().auth ?? { type: "none" as const });
  const values = $derived(auth as Record<string, string | number | undefined>);
  const fields = $derived(fieldsOf(auth).filter(({ name }) => values[name]));
</script>

{#if fields.length > 0}
  <section aria-label="Inherited auth">
    {#each fields as { name, label } (name)}
      <span>{label}</span>
      <span class="muted mono truncate">{values[name]}</span>
    {/each}
    <div><Button variant="link" onclick={onOverride}>Override</Button></div>
  </section>
{/if}

<style>
  section {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    gap: 0.4rem 1rem;
    align-items: baseline;
  }
</style>
