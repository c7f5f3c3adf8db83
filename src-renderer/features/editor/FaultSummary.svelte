<script lang="ts">
  import CircleX from "@lucide/svelte/icons/circle-x";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import type { Edit, Fault } from "#main/core/codec/body/syntax/tree.ts";
  import { placeAt } from "#main/core/text.ts";
  import Button from "../../ui/Button.svelte";
  import type { Checked } from "./faults.svelte.ts";

  interface Props {
    checked?: Checked;
    onReveal: (fault: Fault) => void;
    /** Absent while the faults are those of an earlier text. */
    onFix?: (edits: Edit[]) => void;
  }

  const { checked, onReveal, onFix }: Props = $props();

  const faults = $derived(checked?.faults.filter(({ level }) => level !== "deprecated") ?? []);
  const first = $derived(faults.find(({ level }) => level === "error") ?? faults[0]);
  /** A warning does not stop Send, so its cure stands in plain sight. */
  const cure = $derived(first?.level === "warning" ? first.quickFixes?.[0] : undefined);
  const words = $derived(
    first &&
      checked &&
      `Line ${placeAt(checked.text, first.start).line}: ${first.message} ${first.fix ?? ""}`,
  );
</script>

<div class={["line", { shown: first }]} aria-live="polite">
  {#if first}
    <button
      type="button"
      class={["line grow", first.level]}
      title={words}
      onclick={() => onReveal(first)}
    >
      {#if first.level === "error"}<CircleX />{:else}<TriangleAlert />{/if}
      <span class="truncate">{words}</span>
      {#if faults.length > 1}<span class="muted more">+{faults.length - 1} more</span>{/if}
    </button>
  {/if}
  {#if cure}
    <Button variant="link" style="flex: none" disabled={!onFix} onclick={() => onFix?.(cure.edits)}>
      {cure.title}
    </Button>
  {/if}
</div>

<style>
  .shown {
    flex: none;
    min-height: 2.2rem;
    padding: 0 1rem;
    border-top: 1px solid var(--border);
  }
  button {
    gap: 0.4rem;
    font-size: var(--small);
  }
  .error {
    color: var(--danger);
  }
  .warning {
    color: var(--warning);
  }
  .more {
    flex: none;
  }
</style>
