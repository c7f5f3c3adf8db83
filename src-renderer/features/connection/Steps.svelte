<script lang="ts">
  import CircleCheck from "@lucide/svelte/icons/circle-check";
  import CircleDashed from "@lucide/svelte/icons/circle-dashed";
  import CircleX from "@lucide/svelte/icons/circle-x";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import type { Step } from "#main/core/diagnosis/report.ts";

  const { steps }: { steps: Step[] } = $props();

  const LOOKS = {
    ok: { icon: CircleCheck, colour: "ok", label: "Passed" },
    warning: { icon: TriangleAlert, colour: "warning", label: "Warning" },
    failed: { icon: CircleX, colour: "danger", label: "Failed" },
    skipped: { icon: CircleDashed, colour: "muted", label: "Skipped" },
  };
</script>

<ol class="card" aria-label="Steps">
  {#each steps as { id, title, state, text } (id)}
    {@const look = LOOKS[state]}
    <li>
      <look.icon role="img" aria-label={look.label} style="color: var(--{look.colour})" />
      <span>{title}</span>
      <span class={{ muted: state !== "failed" }}>{text}</span>
    </li>
  {/each}
</ol>

<style>
  ol {
    display: grid;
    gap: 0.7rem;
    margin: 0;
    list-style: none;
  }
  li {
    display: grid;
    grid-template-columns: auto minmax(7.5rem, 24%) minmax(0, 1fr);
    gap: 0.6rem;
    overflow-wrap: anywhere;
  }
  li > :global(svg) {
    margin-top: 0.12rem;
  }
</style>
