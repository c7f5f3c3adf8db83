<script lang="ts" generics="Value extends string">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import type { HTMLSelectAttributes } from "svelte/elements";
  import { askForVariable, variableIn } from "./variable-input.ts";

  interface Props extends Omit<HTMLSelectAttributes, "value"> {
    value: Value;
    options: readonly { value: Value; label: string }[];
    onValue: (value: Value) => void;
    label?: string;
    /** With no frame, to sit inside another control or a bar. */
    bare?: boolean;
    mono?: boolean;
    /** Offers a `{{variable}}` too, and says what that may hold. True stands for the options. */
    variable?: string | boolean;
  }

  const {
    value,
    options,
    onValue,
    label,
    bare,
    mono,
    variable,
    class: classes,
    ...rest
  }: Props = $props();

  /** No option has this value. */
  const ASK = "{{" as Value;
  const current = $derived(
    options.some((one) => one.value === value) ? undefined : variableIn(value),
  );
  let element = $state<HTMLSelectElement>();

  async function choose(chosen: Value): Promise<void> {
    if (!variable || chosen !== ASK) return onValue(chosen);
    const values = variable === true ? options.map((one) => one.value).join(" or ") : variable;
    const text = await askForVariable(values, current);
    if (element) element.value = value;
    if (text !== undefined) onValue(text as Value);
  }
</script>

<div class={["select", classes]}>
  <select
    bind:this={element}
    bind:value={() => value, choose}
    class={{ control: !bare, bare, mono }}
    aria-label={label}
    {...rest}
  >
    {#each options as option (option.value)}
      <option value={option.value}>{option.label}</option>
    {/each}
    {#if current}<option value={current}>{current}</option>{/if}
    {#if variable}<option value={ASK}>From a variable…</option>{/if}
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
