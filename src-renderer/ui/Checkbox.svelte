<script lang="ts">
  import { variableIn } from "./variable-input.ts";

  interface Props {
    /** A `{{variable}}` in its place shows as neither on nor off. */
    checked: boolean;
    label: string;
    /** Keeps the label for screen readers alone. */
    hideLabel?: boolean;
    disabled?: boolean;
    onValue: (checked: boolean) => void;
  }

  const { checked, label, hideLabel, disabled, onValue }: Props = $props();
  const variable = $derived(variableIn(checked));
</script>

<label class="line" title={variable}>
  <input
    type="checkbox"
    {disabled}
    indeterminate={variable !== undefined}
    bind:checked={() => !variable && checked, onValue}
  />
  <span class={{ "visually-hidden": hideLabel }}>{label}</span>
</label>

<style>
  label {
    position: relative;
    flex: none;
    width: fit-content;
    cursor: pointer;
  }
  input {
    flex: none;
    width: 1.1rem;
    height: 1.1rem;
    margin: 0;
    outline-offset: 1px;
  }
</style>
