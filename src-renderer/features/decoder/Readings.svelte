<script lang="ts">
  import Copy from "@lucide/svelte/icons/copy";
  import { formatBytes } from "#main/core/limits.ts";
  import type { FieldDetail } from "#main/engine/decoder/state.ts";
  import IconButton from "../../ui/IconButton.svelte";
  import { copyText } from "../../ui/toasts.ts";

  const { field }: { field: FieldDetail | undefined } = $props();
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<section class="readings" aria-label="Readings" tabindex="0">
  {#if field}
    <p>
      <strong>{field.number ? `Field ${field.number}` : "No field"}</strong>
      <span class="muted">
        {[
          field.name,
          field.kind,
          `${formatBytes(field.next - field.offset)} at byte ${field.offset}`,
        ]
          .filter(Boolean)
          .join(" · ")}
      </span>
    </p>
    {#if field.fault}<p class="fault">Cannot be read: {field.fault}.</p>{/if}
    <dl>
      {#each field.readings as { name, value } (name)}
        <dt class="muted">{name}</dt>
        <dd class="line">
          <span class="mono truncate" title={value}>{value}</span>
          {#if !value.endsWith("…")}
            <IconButton
              icon={Copy}
              label="Copy as {name}"
              onclick={() => copyText(value, "the value")}
            />
          {/if}
        </dd>
      {/each}
    </dl>
  {:else}
    <p class="muted">Select a field or a byte to see the ways in which it can be read.</p>
  {/if}
</section>

<style>
  .readings {
    flex: 1;
    min-height: 0;
    padding: 0.7rem 1rem;
    overflow: auto;
  }
  strong {
    margin-right: 0.4rem;
    font-weight: 600;
  }
  .fault {
    color: var(--danger);
  }
  dl {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    grid-auto-rows: 2rem;
    column-gap: 1rem;
    align-items: center;
    margin-top: 0.3rem;
  }
  dd:not(:hover, :focus-within) :global(button) {
    opacity: 0;
  }
</style>
