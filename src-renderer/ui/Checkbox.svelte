<script lang="ts">
  interface Props {
    checked: boolean;
    label: string;
    /** Keeps the label for screen readers alone. */
    hideLabel?: boolean;
    disabled?: boolean;
    onValue: (checked: boolean) => void;
  }

  const { checked, label, hideLabel, disabled, onValue }: Props = $props();
</script>

<label class="line">
  <input type="checkbox" {disabled} bind:checked={() => checked, onValue} />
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
