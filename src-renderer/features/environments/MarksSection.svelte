<script lang="ts">
  import type { Marks } from "#main/core/workspace/environment-settings.ts";
  import Checkbox from "../../ui/Checkbox.svelte";
  import { LABEL_COLORS, labelColor } from "../../ui/label-colors.ts";

  const { marks, onMark }: { marks: Marks; onMark: (marks: Marks) => unknown } = $props();

  const id = $props.id();
  const color = $derived(marks.color?.trim().toLowerCase() ?? "");
  const choices = $derived([...new Set(["", ...LABEL_COLORS, labelColor(color) ? color : ""])]);
</script>

<div class="line marks">
  <div class="line colors" role="radiogroup" aria-labelledby={id}>
    <span {id}>Colour</span>
    {#each choices as choice (choice)}
      <input
        type="radio"
        name={id}
        aria-label={choice || "none"}
        title={choice || "none"}
        checked={choice === color}
        style:--label={labelColor(choice)}
        onchange={() => onMark({ color: choice })}
      />
    {/each}
  </div>
  <Checkbox
    label="Ask before sending here"
    checked={marks.confirm ?? false}
    onValue={(confirm) => onMark({ confirm })}
  />
</div>
{#if color && !labelColor(color)}
  <p class="muted">
    The file's <code>{marks.color}</code> is no colour. Choose one, or write
    <code>"#rrggbb"</code> there.
  </p>
{/if}

<style>
  .marks {
    flex-wrap: wrap;
    column-gap: 2.5rem;
  }
  span {
    margin-right: 0.3rem;
    font-weight: 550;
  }
  input {
    width: 1.4rem;
    height: 1.4rem;
    margin: 0;
    border: 1px solid var(--label, var(--border-strong));
    border-radius: 50%;
    outline-offset: 4px;
    background: var(--label, none);
    appearance: none;
    cursor: pointer;
  }
  input:checked {
    box-shadow:
      0 0 0 2px var(--surface),
      0 0 0 4px var(--label, var(--border-strong));
  }
</style>
