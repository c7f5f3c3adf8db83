<script lang="ts">
  import Select from "../../ui/Select.svelte";
  import { getForm, type InputProps } from "./form.ts";
  import Help from "./Help.svelte";
  import { sourceOf } from "./spot.ts";

  const { spot, shape, label, id, placeholder, invalid }: InputProps<"enum" | "bool"> = $props();

  const form = getForm();
  const source = $derived(spot.node ? sourceOf(form, spot.node) : "");
  const values = $derived(shape.kind === "enum" ? shape.values : []);
  const known = $derived(
    shape.kind === "enum"
      ? values.map(({ name, deprecated }) => ({
          value: `"${name}"`,
          label: deprecated ? `${name} (deprecated)` : name,
        }))
      : ["true", "false"].map((value) => ({ value, label: value })),
  );
  const current = $derived(
    values.find(({ name, number }) => source === `"${name}"` || source === String(number)),
  );
  const options = $derived([
    ...(spot.isField || !spot.node
      ? [{ value: "", label: spot.node ? "not set" : (placeholder ?? "not set") }]
      : []),
    // A number, a variable or a misspelling stays as it is until another value is chosen.
    ...(source === "" || known.some(({ value }) => value === source)
      ? []
      : [{ value: source, label: current ? `${source} (${current.name})` : source }]),
    ...known,
  ]);
</script>

<div class={{ unset: !spot.node }}>
  <Select
    mono
    {id}
    {label}
    {options}
    aria-invalid={invalid || undefined}
    value={source}
    onValue={(json) => (json === "" ? spot.remove() : spot.set(json))}
  />
</div>
<Help text={current?.comment ?? ""} />

<style>
  .unset {
    color: var(--muted);
  }
</style>
