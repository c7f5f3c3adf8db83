<script lang="ts">
  import type { VariableEdit } from "#main/core/workspace/environments.ts";
  import { isSecretName } from "#main/core/secret-names.ts";
  import Button from "../../ui/Button.svelte";
  import Checkbox from "../../ui/Checkbox.svelte";
  import TextInput from "../../ui/TextInput.svelte";

  const { onAdd }: { onAdd: (variable: VariableEdit) => Promise<void> } = $props();

  let name = $state("");
  let value = $state("");
  let chosen = $state<boolean>();
  let first = $state<HTMLInputElement>();
  const secret = $derived(chosen ?? isSecretName(name));

  async function onsubmit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    await onAdd({ name, value, secret });
    [name, value, chosen] = ["", "", undefined];
    first?.focus();
  }
</script>

<form aria-label="New variable" {onsubmit}>
  <TextInput
    mono
    label="Name of a new variable"
    placeholder="name"
    bind:value={name}
    bind:element={first}
  />
  <TextInput
    mono
    label="Value of a new variable"
    placeholder="value"
    type={secret ? "password" : "text"}
    bind:value
  />
  <Checkbox label="Secret" checked={secret} onValue={(checked) => (chosen = checked)} />
  <Button type="submit" disabled={name.trim() === ""}>Add</Button>
</form>

<style>
  form {
    display: grid;
    grid-column: 1 / -1;
    grid-template-columns: subgrid;
    align-items: center;
  }
</style>
