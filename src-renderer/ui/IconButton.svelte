<script lang="ts">
  import type { HTMLButtonAttributes } from "svelte/elements";
  import type { Icon } from "./icon.ts";

  interface Props extends HTMLButtonAttributes {
    icon: Icon;
    label: string;
    /** Makes it a switch. */
    pressed?: boolean;
  }

  const { icon: Glyph, label, pressed, ...rest }: Props = $props();
</script>

<button
  type="button"
  aria-label={label}
  title={label}
  aria-pressed={pressed}
  {...rest}
  class={["icon-button", rest.class]}
>
  <Glyph />
</button>

<style>
  .icon-button {
    display: inline-grid;
    flex: none;
    place-items: center;
    width: 2rem;
    height: 2rem;
    border-radius: var(--radius);
    color: var(--muted);
  }
  .icon-button:hover:enabled {
    background: var(--surface-hover);
    color: var(--text);
  }
  .icon-button[aria-pressed="true"],
  .icon-button[aria-pressed="true"]:hover {
    background: var(--accent-soft);
    color: var(--accent);
  }
</style>
