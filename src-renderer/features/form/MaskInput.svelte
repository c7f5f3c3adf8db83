<script lang="ts">
  import ListChecks from "@lucide/svelte/icons/list-checks";
  import type { FieldShape } from "#main/core/codec/body/assist/shape.ts";
  import Select from "../../ui/Select.svelte";
  import { getForm, type InputProps } from "./form.ts";
  import MaskTree from "./MaskTree.svelte";
  import PickerInput from "./PickerInput.svelte";
  import { setText, textOf } from "./spot.ts";

  const { siblings, ...given }: InputProps<"FieldMask"> & { siblings: FieldShape[] } = $props();

  const form = getForm();
  const { spot } = $derived(given);
  const paths = $derived(
    textOf(spot)
      .split(",")
      .map((path) => path.trim())
      .filter(Boolean),
  );
  /** A schema does not say what a mask is for. By custom it is a message beside it, or the reply. */
  const targets = $derived.by(() => {
    const beside = siblings.flatMap(({ value }) =>
      value.kind === "message" ? value.typeName : [],
    );
    return [
      ...new Set(
        /read|response/i.test(given.label) ? [form.output, ...beside] : [...beside, form.output],
      ),
    ];
  });
  let chosen = $state<string>();
  const target = $derived(chosen ?? targets[0] ?? "");

  const camel = (path: string): string =>
    path.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
  const has = (path: string): boolean => paths.some((one) => camel(one) === camel(path));

  function toggle(path: string, on: boolean): void {
    const others = paths.filter((one) => camel(one) !== camel(path));
    setText(spot, (on ? [...others, camel(path)] : others).join(","));
  }
</script>

<PickerInput {...given} icon={ListChecks} title="Pick fields">
  <Select
    mono
    label="Fields of"
    options={targets.map((value) => ({ value, label: value }))}
    value={target}
    onValue={(name) => (chosen = name)}
  />
  <div class="tree"><MaskTree typeName={target} {has} onToggle={toggle} /></div>
</PickerInput>

<style>
  .tree {
    max-height: 20rem;
    overflow: auto;
  }
</style>
