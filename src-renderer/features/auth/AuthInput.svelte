<script lang="ts">
  import Eye from "@lucide/svelte/icons/eye";
  import EyeOff from "@lucide/svelte/icons/eye-off";
  import Field from "../../ui/Field.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import PathInput from "../../ui/PathInput.svelte";
  import Select from "../../ui/Select.svelte";
  import TextInput from "../../ui/TextInput.svelte";
  import { PICKS } from "../certificates/picks.ts";
  import AmountField from "../../ui/AmountField.svelte";
  import type { AuthField } from "./forms.ts";

  interface Props {
    field: AuthField;
    value: string | number | undefined;
    onValue: (value: string | number | undefined) => void;
  }

  const { field, value, onValue }: Props = $props();
  const { label, input, options, placeholder = "", help } = $derived(field);
  const text = $derived(String(value ?? ""));
  let revealed = $state(false);
  // A variable's name is no secret.
  const isHidden = $derived(input === "secret" && !revealed && !/^\{\{[^{}]*\}{0,2}$/.test(text));
</script>

{#if input === "seconds"}
  <AmountField
    {label}
    {placeholder}
    {onValue}
    unit="s"
    help={help ?? ""}
    most={31_536_000}
    value={value as number | undefined}
  />
{:else}
  <Field {label} {help}>
    {#snippet children(id)}
      {#if options}
        <Select {id} {options} variable {onValue} value={text} />
      {:else if input === "key-file"}
        <PathInput {id} {onValue} pick={PICKS.key} value={text} />
      {:else if input === "json"}
        <textarea
          {id}
          {placeholder}
          class="control mono"
          rows="4"
          spellcheck="false"
          bind:value={() => text, onValue}></textarea>
      {:else}
        <TextInput
          {id}
          {placeholder}
          {onValue}
          mono
          type={isHidden ? "password" : "text"}
          value={text}
        >
          {#if input === "secret"}
            <IconButton
              icon={revealed ? EyeOff : Eye}
              label="Show"
              pressed={revealed}
              style="margin-right: -0.6rem"
              onclick={() => (revealed = !revealed)}
            />
          {/if}
        </TextInput>
      {/if}
    {/snippet}
  </Field>
{/if}

<style>
  textarea {
    padding-block: 0.5rem;
    resize: vertical;
  }
</style>
