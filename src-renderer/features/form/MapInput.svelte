<script lang="ts">
  import type { ValueShape } from "#main/core/codec/body/assist/shape.ts";
  import { replaceValue } from "#main/core/codec/body/syntax/edit.ts";
  import TextInput from "../../ui/TextInput.svelte";
  import Faults from "./Faults.svelte";
  import { getForm, type InputProps } from "./form.ts";
  import RawInput from "./RawInput.svelte";
  import Rows from "./Rows.svelte";
  import { memberSpot } from "./spot.ts";

  /** `shape` is that of a value. */
  const { spot, shape, keyShape, label }: InputProps & { keyShape: ValueShape } = $props();

  const form = getForm();
  const members = $derived(spot.node?.kind === "object" ? spot.node.members : []);
  const framed = $derived(!["string", "number", "bool", "enum"].includes(shape.kind));
  /** A variable may stand for whole entries, and has no key and value to show. */
  const fits = $derived(
    !spot.node ||
      (spot.node.kind === "object" && members.every(({ value }) => value.kind !== "missing")),
  );

  function freeKey(): string {
    const taken = new Set(members.map(({ key }) => key.text));
    if (keyShape.kind === "bool") return String(taken.has("false"));
    const keyFor = (count: number): string =>
      keyShape.kind === "number" ? String(count) : `key${count > 1 ? count : ""}`;
    let count = 1;
    while (taken.has(keyFor(count))) count++;
    return keyFor(count);
  }

  function rename(index: number, text: string): void {
    const key = members[index]?.key;
    if (key) form.apply(replaceValue(form.text, key, JSON.stringify(text)), [...spot.path, index]);
  }
</script>

{#snippet keyInput(index: number)}
  <TextInput
    mono
    label="{label} key {index + 1}"
    placeholder="key"
    value={members[index]?.key.text}
    onValue={(text) => rename(index, text)}
  />
{/snippet}

{#if fits}
  <Rows
    count={members.length}
    noun="entry"
    {framed}
    head={keyInput}
    onAdd={() =>
      memberSpot(form, spot, -1, freeKey()).set(shape.kind === "Value" ? '""' : shape.zero)}
    onRemove={(index) => memberSpot(form, spot, index).remove()}
  >
    {#snippet row(index)}
      {@const entry = memberSpot(form, spot, index)}
      <div class={["entry", { pair: !framed }]}>
        {#if !framed}{@render keyInput(index)}{/if}
        <div class="entry">
          <form.Input spot={entry} {shape} label="{label} value {index + 1}" placeholder="value" />
        </div>
      </div>
      <Faults path={entry.path} />
    {/snippet}
  </Rows>
{:else}
  <RawInput {spot} {label} />
{/if}

<style>
  .entry {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.4rem;
    align-items: start;
  }
  .pair {
    grid-template-columns: minmax(0, 2fr) minmax(0, 3fr);
  }
</style>
