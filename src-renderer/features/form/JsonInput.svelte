<script lang="ts">
  import type { ValueShape } from "#main/core/codec/body/assist/shape.ts";
  import { JSON_NUMBER } from "#main/core/codec/body/syntax/json.ts";
  import Select from "../../ui/Select.svelte";
  import TextInput from "../../ui/TextInput.svelte";
  import ListInput from "./ListInput.svelte";
  import MapInput from "./MapInput.svelte";
  import type { InputProps } from "./form.ts";
  import { setText, textOf } from "./spot.ts";
  import TextBox from "./TextBox.svelte";

  /** For Struct, ListValue and Value, which hold any JSON. */
  const { spot, shape, label, id }: InputProps = $props();

  const VALUE: ValueShape = { kind: "Value", zero: "null" };
  const KEY: ValueShape = { kind: "string", zero: '""' };
  const ZEROS: Record<string, string> = {
    string: '""',
    number: "0",
    true: "true",
    false: "false",
    null: "null",
    object: "{}",
    array: "[]",
  };

  const kind = $derived(spot.node?.kind === "word" ? spot.node.text : (spot.node?.kind ?? ""));
  const options = $derived([
    ...(spot.node ? [] : [{ value: "", label: "not set" }]),
    ...Object.keys(ZEROS).map((value) => ({ value, label: value })),
  ]);
  /** Half a number, such as `-`, would turn the value into something else. */
  let draft = $state.raw<{ text: string; source: string }>();
  const typed = $derived(draft?.source === textOf(spot) ? draft.text : textOf(spot));

  function typeNumber(text: string): void {
    if (JSON_NUMBER.test(text)) spot.set(text);
    draft = { text, source: textOf(spot) };
  }
</script>

{#if shape.kind === "Value"}
  <div class="value">
    <Select
      label="Kind of {label}"
      {options}
      value={kind}
      onValue={(chosen) => spot.set(ZEROS[chosen] ?? "null")}
    />
    {#if kind === "string"}
      <TextBox {label} {id} value={textOf(spot)} onValue={(text) => setText(spot, text)} />
    {:else if kind === "number"}
      <TextInput
        mono
        {label}
        {id}
        value={typed}
        invalid={!JSON_NUMBER.test(typed)}
        onValue={typeNumber}
        onchange={() => (draft = undefined)}
      />
    {/if}
  </div>
{/if}
{#if shape.kind === "Struct" || (shape.kind === "Value" && kind === "object")}
  <MapInput {spot} {label} shape={VALUE} keyShape={KEY} />
{:else if shape.kind === "ListValue" || kind === "array"}
  <ListInput {spot} {label} shape={VALUE} />
{/if}

<style>
  .value {
    display: grid;
    grid-template-columns: 7rem minmax(0, 1fr);
    gap: 0.4rem;
    align-items: start;
  }
</style>
