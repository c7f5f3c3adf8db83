<script lang="ts">
  import Button from "./Button.svelte";
  import Dialog from "./Dialog.svelte";
  import Field from "./Field.svelte";
  import type { OpenQuestion } from "./questions.ts";
  import TextInput from "./TextInput.svelte";

  const { title, text, input, choices, answer }: OpenQuestion = $props();
  let value = $derived(input?.value ?? "");
  const last = $derived(choices.at(-1));
</script>

<Dialog
  {title}
  onClose={() => answer(undefined)}
  onSubmit={() => last && answer({ choice: last.id, value })}
>
  {#if text}<p>{text}</p>{/if}
  {#if input}
    <Field label={input.label}>
      {#snippet children(id)}
        <TextInput
          {id}
          type={input.hidden ? "password" : "text"}
          bind:value
          autofocus
          onfocus={(event) => event.currentTarget.select()}
        />
      {/snippet}
    </Field>
  {/if}
  {#snippet actions()}
    <Button onclick={() => answer(undefined)}>Cancel</Button>
    {#each choices as choice (choice.id)}
      <Button
        type={choice === last ? "submit" : "button"}
        variant={choice.danger ? "danger" : choice === last ? "primary" : "default"}
        autofocus={choice === last && !input && !choice.danger}
        onclick={choice === last ? undefined : () => answer({ choice: choice.id, value })}
      >
        {choice.label}
      </Button>
    {/each}
  {/snippet}
</Dialog>

<style>
  p {
    white-space: pre-line;
  }
</style>
