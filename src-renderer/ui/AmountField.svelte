<script lang="ts">
  import Field from "./Field.svelte";
  import TextInput from "./TextInput.svelte";
  import { variableIn } from "./variable-input.ts";

  interface Props {
    label: string;
    unit: string;
    help: string;
    note?: string;
    onReset?: () => void;
    placeholder: string;
    value: number | undefined;
    most: number;
    /** Undefined when the field is emptied. */
    onValue: (value: number | undefined) => void;
    /** It takes a `{{variable}}` too, whose value counts in this unit. Defaults to `unit`. */
    variableUnit?: string;
  }

  const {
    label,
    unit,
    help,
    note,
    onReset,
    placeholder,
    value,
    most,
    onValue,
    variableUnit = unit,
  }: Props = $props();

  /** The text as typed, for as long as the value is the one that it left. */
  let draft = $state.raw<{ text: string; value: number | undefined; isValid: boolean }>();
  const typed = $derived(draft?.value === value ? draft : undefined);
  const shownUnit = $derived(variableIn(value) ? variableUnit : unit);
  const error = $derived(
    typed && !typed.isValid
      ? `Enter a number above 0, and at most ${most.toLocaleString("en-US")}, or a {{variable}}. Until then it is ${value === undefined ? "not set" : `${value} ${shownUnit}`}.`
      : undefined,
  );

  function type(text: string): void {
    const number = /^\s*(\d+\.?\d*|\.\d+)\s*$/.test(text) ? Number(text) : NaN;
    const variable = variableIn(text.trim());
    const isValid = Boolean(variable) || text.trim() === "" || (number > 0 && number <= most);
    if (isValid) onValue(((variable || number) as number) || undefined);
    draft = { text, value, isValid };
  }
</script>

<Field {label} {help} {note} {onReset} {error}>
  {#snippet children(id)}
    <div class="narrow">
      <TextInput
        {id}
        {placeholder}
        value={typed?.text ?? String(value ?? "")}
        invalid={!!error}
        onValue={type}
      >
        <span class="muted">{shownUnit}</span>
      </TextInput>
    </div>
  {/snippet}
</Field>

<style>
  .narrow {
    max-width: 16rem;
  }
</style>
