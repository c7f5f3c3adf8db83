<script lang="ts" generics="Value extends string">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import type { HTMLSelectAttributes } from "svelte/elements";

  interface Props extends Omit<HTMLSelectAttributes, "value"> {
    value: Value;
    options: readonly { value: Value; label: string }[];
    onValue: (value: Value) => void;
    label?: string;
    /** With no frame, to sit inside another control or a bar. */
    bare?: boolean;
    mono?: boolean;
  }

  const { value, options, onValue, label, bare, mono, class: classes, ...rest }: Props = $props();
</script>

<div class={["select", classes]}>
  <select
    bind:value={() => value, onValue}
    class={{ control: !bare, bare, mono }}
    aria-label={label}
    {...rest}
  >
    {#each options as option (option.value)}
      <option value={option.value}>{option.label}</option>
    {/each}
  </select>
  <ChevronDown />
</div>

<style>
  .select {
    position: relative;
    display: flex;
    align-items: center;
    min-width: 0;
  }
  select {
    flex: 1;
    padding-right: 2.2rem;
    text-overflow: ellipsis;
    appearance: none;
    cursor: pointer;
  }
  .bare {
    height: 2rem;
    padding-left: 0.3rem;
    border: 0;
    border-radius: var(--radius);
    background: none;
    color: var(--muted);
    field-sizing: content;
  }
  option {
    background: var(--surface-raised);
    color: var(--text);
  }
  .select :global(.lucide) {
    position: absolute;
    right: 0.6rem;
    color: var(--muted);
    pointer-events: none;
  }
</style>
