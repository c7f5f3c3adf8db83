<script lang="ts">
  import type { FieldShape } from "#main/core/codec/body/assist/shape.ts";
  import Faults from "./Faults.svelte";
  import FieldRow from "./FieldRow.svelte";
  import { getForm, type Spot } from "./form.ts";
  import Help from "./Help.svelte";
  import { sourceOf, spotOfField } from "./spot.ts";

  interface Props {
    parent: Spot;
    name: string;
    comment: string;
    siblings: FieldShape[];
  }

  const { parent, name, comment, siblings }: Props = $props();

  const form = getForm();
  const id = $props.id();
  const members = $derived(siblings.filter(({ oneof }) => oneof === name));
  const written = $derived(
    parent.node?.kind === "object" ? parent.node.members.map(({ key }) => key.text) : [],
  );
  const present = $derived(
    members.filter((field) => written.includes(field.key) || written.includes(field.name)),
  );
  const set = $derived(present.filter((field) => spotOfField(form, parent, field).node));
  // A member that is being retyped is null for a moment, and its input must stay.
  let last: FieldShape[] = [];
  const shown = $derived(
    (last = set.length > 0 ? set : present.filter((field) => last.includes(field))),
  );

  /** What each member held, so that a look at another one loses nothing. */
  const held: Record<string, string> = {};

  function choose(chosen: FieldShape | undefined): void {
    for (const field of present.filter((other) => other !== chosen)) {
      const spot = spotOfField(form, parent, field);
      if (spot.node) held[field.symbol] = sourceOf(form, spot.node);
      spot.remove();
    }
    if (chosen && !set.includes(chosen))
      spotOfField(form, parent, chosen).set(held[chosen.symbol] ?? chosen.value.zero);
  }
</script>

<div class="oneof" data-oneof={name}>
  <div class="line">
    <span {id} class="name">{name}</span><span class="mono muted">one of</span>
  </div>
  <Help text={comment} />
  <div class="chips" role="radiogroup" aria-labelledby={id}>
    {#each [...members, undefined] as field (field?.symbol ?? "")}
      <span class="chip">
        <input
          type="radio"
          name={id}
          aria-label={field ? `Choose ${field.name}` : "not set"}
          checked={shown[0] === field}
          onchange={() => choose(field)}
        />
        <span aria-hidden="true">{field?.name ?? "not set"}</span>
      </span>
    {/each}
  </div>
  <Faults path={[...parent.path, name]} />
  {#each shown as field (field.symbol)}<FieldRow {parent} {field} {siblings} />{/each}
</div>

<style>
  .oneof {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.3rem;
  }
  .name {
    font-weight: 550;
  }
  .chips {
    display: flex;
    flex-wrap: wrap;
    gap: 0.4rem;
    margin-bottom: 0.2rem;
  }
  .chip {
    position: relative;
    padding: 0.1rem 0.7rem;
    border-radius: 1rem;
    background: var(--surface-hover);
    font-size: var(--small);
    font-weight: 550;
  }
  input {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    margin: 0;
    border-radius: inherit;
    appearance: none;
    cursor: pointer;
  }
  .chip:has(:checked) {
    background: var(--accent-soft);
    color: var(--accent);
  }
</style>
