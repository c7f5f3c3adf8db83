<script lang="ts">
  import Field from "./Field.svelte";
  import TextInput from "./TextInput.svelte";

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
  }

  const { label, unit, help, note, onReset, placeholder, value, most, onValue }: Props = $props();

  /** The text as typed, for as long as the value is the one that it left. */
  let draft = $state.raw<{ text: string; value: number | undefined; isValid: boolean }>();
  const typed = $derived(draft?.value === value ? draft : undefined);
  const error = $derived(
    typed && !typed.isValid
      ? `Enter a number above 0, and at most ${most.toLocaleString("en-US")}. Until then it is ${value === undefined ? "not set" : `${value} ${unit}`}.`
      : undefined,
  );

  function type(text: string): void {
    const number = /^\s*(\d+\.?\d*|\.\d+)\s*$/.test(text) ? Number(text) : NaN;
    const isValid = text.trim() === "" || (number > 0 && number <= most);
    if (isValid) onValue(number || undefined);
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
        inputmode="decimal"
        invalid={!!error}
        onValue={type}
      >
        <span class="muted">{unit}</span>
      </TextInput>
    </div>
  {/snippet}
</Field>

<style>
  .narrow {
    max-width: 16rem;
  }
</style>
