<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import type { FieldShape } from "#main/core/codec/body/assist/shape.ts";
  import Badge from "../../ui/Badge.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import { openSymbol } from "../../state/symbol-page.ts";
  import Faults from "./Faults.svelte";
  import { getForm, type Spot } from "./form.ts";
  import Help from "./Help.svelte";
  import ListInput from "./ListInput.svelte";
  import MapInput from "./MapInput.svelte";
  import { spotOfField } from "./spot.ts";

  const { parent, field, siblings }: { parent: Spot; field: FieldShape; siblings: FieldShape[] } =
    $props();

  const form = getForm();
  const id = $props.id();
  const spot = $derived(spotOfField(form, parent, field));
  const { value } = $derived(field);
  const isSingle = $derived(field.holds === "one");
  /** With presence, a server can tell a default that is sent from a field that is left out. */
  const offersDefault = $derived(
    isSingle &&
      field.hasPresence &&
      !spot.node &&
      ["string", "bytes", "number", "FieldMask"].includes(value.kind),
  );
  const placeholder = $derived.by(() => {
    if (spot.node) return "empty";
    if (field.fallback) return `not set, read as ${field.fallback}`;
    return field.hasPresence
      ? "not set"
      : `default: ${value.zero.replace(/^"(.+)"$/, "$1").replace('""', "empty")}`;
  });
  const limits = $derived(
    field.rules
      ? `Rules: ${field.rules}.`
      : value.kind === "number" && value.range
        ? `From ${value.range}.`
        : "",
  );
</script>

<div class="field" data-field={field.name}>
  <div class="line head">
    <label id="{id}-name" for={id} class={["truncate", { deprecated: field.deprecated }]}>
      {field.name}
    </label>
    <button
      type="button"
      class="type mono muted truncate"
      tabindex="-1"
      title="Show it in the schema"
      onclick={() => openSymbol(field.symbol)}
    >
      {field.type}
    </button>
    {#if field.deprecated}<Badge tone="warning">deprecated</Badge>{/if}
    <span class="grow"></span>
    {#if offersDefault}
      <button
        type="button"
        class="default"
        aria-describedby="{id}-name"
        onclick={() => spot.set(value.zero)}
      >
        Set to {value.kind === "number" ? "0" : "empty"}
      </button>
    {:else if spot.node}
      <IconButton
        icon={X}
        label="Unset"
        aria-describedby="{id}-name"
        onclick={() => spot.remove()}
      />
    {/if}
  </div>
  <Help text={field.comment} />
  {#if field.holds === "list"}
    <ListInput {spot} shape={value} label={field.name} />
  {:else if field.mapKey}
    <MapInput {spot} keyShape={field.mapKey} shape={value} label={field.name} />
  {:else}
    <form.Input {spot} shape={value} label={field.name} {id} {placeholder} {siblings} />
  {/if}
  {#if limits}<p class="muted limits">{limits}</p>{/if}
  <Faults path={spot.path} />
</div>

<style>
  .field {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.25rem;
  }
  .head {
    height: 1.5rem;
  }
  .field:not(:hover, :focus-within) > .head > :global(.icon-button) {
    opacity: 0;
  }
  label {
    flex: none;
    max-width: 70%;
    font-weight: 550;
  }
  .deprecated {
    text-decoration: line-through;
  }
  .type {
    font-family: var(--font-mono);
    font-size: var(--code-size);
    color: var(--muted);
  }
  .type:hover {
    text-decoration: underline;
  }
  .default {
    flex: none;
    color: var(--accent);
    font-size: var(--small);
  }
  .limits {
    font-size: var(--small);
    overflow-wrap: anywhere;
  }
</style>
