<script lang="ts">
  import Button from "../../ui/Button.svelte";
  import { getForm, type Path } from "./form.ts";

  const { path }: { path: Path } = $props();

  const form = getForm();
  const faults = $derived(form.faultsAt(path).filter(({ level }) => level !== "deprecated"));
</script>

{#each faults as { level, message, fix, quickFixes = [] }, at (at)}
  <div class={level} role={level === "error" ? "alert" : undefined}>
    <span>{message} {quickFixes.length === 0 ? fix : ""}</span>
    {#each quickFixes as { title, edits }, index (index)}
      <Button variant="link" disabled={!form.isChecked} onclick={() => form.apply(edits)}>
        {title}
      </Button>
    {/each}
  </div>
{/each}

<style>
  div {
    display: flex;
    flex-wrap: wrap;
    gap: 0 0.7rem;
    align-items: center;
    overflow-wrap: anywhere;
  }
  .error {
    color: var(--danger);
  }
  .warning {
    color: var(--warning);
  }
</style>
