<script lang="ts">
  import type { Snippet } from "svelte";
  import type { HTMLInputAttributes } from "svelte/elements";
  import type { Icon } from "./icon.ts";

  interface Props extends Omit<HTMLInputAttributes, "value"> {
    value?: string;
    /** The name for screen readers. Inside a Field, leave it out and pass the Field's `id`. */
    label?: string;
    icon?: Icon;
    mono?: boolean;
    invalid?: boolean;
    element?: HTMLInputElement;
    /** Fires on every keystroke. */
    onValue?: (value: string) => void;
    /** Shown inside the frame, after the text. */
    children?: Snippet;
  }

  let {
    value = $bindable(),
    element = $bindable(),
    label,
    icon: Glyph,
    mono,
    invalid,
    onValue,
    children,
    class: classes,
    ...rest
  }: Props = $props();
</script>

<div class={["control", { invalid }, classes]}>
  {#if Glyph}<Glyph class="muted" />{/if}
  <input
    bind:this={element}
    bind:value={() => value ?? "", (typed: string) => (onValue ? onValue(typed) : (value = typed))}
    class={{ mono }}
    aria-label={label}
    aria-invalid={invalid || undefined}
    spellcheck="false"
    autocomplete="off"
    {...rest}
  />
  {@render children?.()}
</div>
