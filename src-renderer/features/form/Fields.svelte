<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import IconButton from "../../ui/IconButton.svelte";
  import Faults from "./Faults.svelte";
  import FieldRow from "./FieldRow.svelte";
  import { getForm, type Spot } from "./form.ts";
  import Oneof from "./Oneof.svelte";
  import RawInput from "./RawInput.svelte";
  import { memberSpot } from "./spot.ts";

  interface Props {
    /** An object, or nothing yet. */
    spot: Spot;
    typeName: string;
    /** A key that is not the message's own: an Any's `@type`. */
    except?: string;
  }

  const { spot, typeName, except }: Props = $props();

  const MOST_STRAYS = 20;
  const form = getForm();
  const shape = $derived(form.shapeOf(typeName));
  const fields = $derived(shape?.fields ?? []);
  const byName = $derived(
    new Map(fields.flatMap((field) => [[field.name, field] as const, [field.key, field] as const])),
  );
  const members = $derived(spot.node?.kind === "object" ? spot.node.members : []);
  /** The members that no field's input shows: unknown names, and repeats. */
  const strays = $derived.by(() => {
    if (shape === undefined) return [];
    const owners = members.map(({ key }) => byName.get(key.text));
    const isStray = (index: number): boolean =>
      members[index]?.key.text !== except &&
      (!owners[index] || owners.indexOf(owners[index]) < index);
    return [...members.keys()].filter(isStray);
  });
</script>

<div class="fields">
  {#each strays.slice(0, MOST_STRAYS) as index (index)}
    {@const stray = memberSpot(form, spot, index)}
    {@const name = String(stray.path.at(-1))}
    <div class="stray">
      <div class="line">
        <span class="mono truncate">{name}</span>
        <span class="muted grow truncate">
          {byName.has(name) ? "given twice" : "not in the schema"}
        </span>
        <IconButton icon={X} label="Remove {name}" onclick={() => stray.remove()} />
      </div>
      {#if stray.node?.kind !== "missing"}<RawInput spot={stray} label={name} />{/if}
      {#if !byName.has(name)}<Faults path={stray.path} />{/if}
    </div>
  {/each}
  {#if strays.length > MOST_STRAYS}
    <p class="muted">The JSON has {strays.length - MOST_STRAYS} more that are not in the schema.</p>
  {/if}
  {#each fields as field (field.symbol)}
    {#if field.oneof === undefined}
      <FieldRow parent={spot} {field} siblings={fields} />
    {:else if field === fields.find(({ oneof }) => oneof === field.oneof)}
      <Oneof
        parent={spot}
        name={field.oneof}
        comment={shape?.oneofs[field.oneof] ?? ""}
        siblings={fields}
      />
    {/if}
  {:else}
    {#if shape}<p class="muted">{typeName} has no fields.</p>{/if}
  {/each}
</div>

<style>
  .fields,
  .stray {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.9rem;
  }
  .stray {
    gap: 0.2rem;
  }
</style>
