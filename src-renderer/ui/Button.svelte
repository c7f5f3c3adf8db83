<script lang="ts">
  import type { HTMLButtonAttributes } from "svelte/elements";
  import type { Icon } from "./icon.ts";

  interface Props extends HTMLButtonAttributes {
    variant?: "default" | "primary" | "danger" | "link";
    icon?: Icon;
  }

  const { variant = "default", icon: Glyph, children, ...rest }: Props = $props();
</script>

<button type="button" {...rest} class={["button", variant, rest.class]}>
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
  .button:hover:enabled {
    background: var(--surface-hover);
  }
  .primary,
  .primary:hover:enabled {
    border-color: var(--accent);
    background: var(--accent);
    color: var(--on-accent);
  }
  .primary:hover:enabled {
    filter: brightness(1.08);
  }
  .danger {
    color: var(--danger);
  }
  .link,
  .link:hover:enabled {
    height: auto;
    padding: 0;
    border: 0;
    background: none;
    color: var(--accent);
    font-weight: inherit;
  }
  .link:hover:enabled {
    text-decoration: underline;
  }
</style>
