<script lang="ts">
  import type { VariableEdit } from "#main/core/workspace/environments.ts";
  import { isSecretName } from "#main/core/secret-names.ts";
  import Button from "../../ui/Button.svelte";
  import Checkbox from "../../ui/Checkbox.svelte";
  import TextInput from "../../ui/TextInput.svelte";

  interface Props {
    plainOnly?: boolean;
    onAdd: (variable: VariableEdit) => Promise<void>;
  }

  const { plainOnly, onAdd }: Props = $props();

  let name = $state("");
  let value = $state("");
  let chosen = $state<boolean>();
  let first = $state<HTMLInputElement>();
  let isCommand = $state(false);
  const secret = $derived(!plainOnly && (isCommand || (chosen ?? isSecretName(name))));

  async function onsubmit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    await onAdd({ name, value, secret, isCommand });
    [name, value, chosen, isCommand] = ["", "", undefined, false];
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
    placeholder={isCommand ? "a command that prints the value" : "value"}
    type={secret && !isCommand ? "password" : "text"}
    bind:value
  />
  {#if !plainOnly}
    <Checkbox
      label="Secret"
      checked={secret}
      disabled={isCommand}
      onValue={(checked) => (chosen = checked)}
    />
    <Checkbox label="Command" checked={isCommand} onValue={(checked) => (isCommand = checked)} />
  {/if}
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
