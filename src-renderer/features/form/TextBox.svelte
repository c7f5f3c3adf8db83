<script lang="ts">
  import type { Snippet } from "svelte";
  import { formatBytes } from "#main/core/limits.ts";

  interface Props {
    value: string;
    label: string;
    id?: string;
    placeholder?: string;
    invalid?: boolean;
    onValue: (text: string) => void;
    onFocus?: (has: boolean) => void;
    /** Shown inside the frame, after the text. */
    children?: Snippet;
  }

  const { value, label, id, placeholder, invalid, onValue, onFocus, children }: Props = $props();

  /** A text area lays out all its text on each keystroke. */
  const LONGEST = 100_000;
  /** A text area turns every line break into \n, which an edit must not do to the rest of the text. */
  const lineBreak = $derived(value.includes("\r\n") ? "\r\n" : "\n");
</script>

<div class={["control", { invalid }]}>
  {#if value.length > LONGEST}
    <span class="muted grow truncate">
      {formatBytes(value.length)} of text. The JSON tab can edit it.
    </span>
  {:else}
    <textarea
      {id}
      {placeholder}
      class="mono"
      rows={Math.min(value.split("\n").length, 10)}
      aria-label={label}
      aria-invalid={invalid || undefined}
      spellcheck="false"
      bind:value={
        () => value.replace(/\r\n?/g, "\n"), (typed) => onValue(typed.replaceAll("\n", lineBreak))
      }
      onfocus={() => onFocus?.(true)}
      onblur={() => onFocus?.(false)}></textarea>
  {/if}
  {@render children?.()}
</div>

<style>
  textarea {
    flex: 1;
    min-width: 0;
    max-height: 16rem;
    padding: 0.35rem 0;
    border: 0;
    outline: 0;
    background: none;
    font-family: var(--font-mono);
    font-size: var(--code-size);
    resize: none;
    field-sizing: content;
  }
</style>
