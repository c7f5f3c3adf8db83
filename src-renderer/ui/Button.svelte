<script lang="ts">
  import type { HTMLButtonAttributes } from "svelte/elements";
  import type { Icon } from "./icon.ts";

  interface Props extends HTMLButtonAttributes {
    variant?: "default" | "primary" | "danger" | "link" | "quiet";
    icon?: Icon;
    /** Disabled, but able to keep the focus, for a button that its own click disables. */
    unavailable?: boolean;
  }

  const { variant = "default", icon: Glyph, unavailable, children, ...rest }: Props = $props();
</script>

<button
  type="button"
  {...rest}
  aria-disabled={unavailable || undefined}
  onclick={unavailable ? undefined : rest.onclick}
  class={["button", variant, rest.class]}
>
  {#if Glyph}<Glyph />{/if}
  {@render children?.()}
</button>

<style>
  .button {
    display: inline-flex;
    flex: none;
    align-items: center;
    justify-content: center;
    gap: 0.5rem;
    height: var(--control);
    padding: 0 0.95rem;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    outline-offset: 1px;
    background: var(--surface);
    font-weight: 550;
    white-space: nowrap;
  }
  .button:hover:not(:disabled, [aria-disabled]) {
    background: var(--surface-hover);
  }
  .primary,
  .primary:hover:not(:disabled, [aria-disabled]) {
    border-color: var(--accent);
    background: var(--accent);
    color: var(--on-accent);
  }
  .primary:hover:not(:disabled, [aria-disabled]) {
    filter: brightness(1.08);
  }
  .danger {
    color: var(--danger);
  }
  .link,
  .link:hover:not(:disabled, [aria-disabled]) {
    height: auto;
    padding: 0;
    border: 0;
    background: none;
    color: var(--accent);
    font-weight: inherit;
  }
  .link:hover:not(:disabled, [aria-disabled]) {
    text-decoration: underline;
  }
  .quiet {
    position: relative;
    gap: 0.35rem;
    height: 2rem;
    padding: 0 0.4rem;
    border: 0;
    background: none;
    color: var(--muted);
    font-size: var(--small);
    font-weight: inherit;
  }
</style>
