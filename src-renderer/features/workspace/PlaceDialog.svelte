<script lang="ts">
  import { isWithin, parentOf, REQUESTS } from "#main/core/workspace/files/layout.ts";
  import Button from "../../ui/Button.svelte";
  import Dialog from "../../ui/Dialog.svelte";
  import Field from "../../ui/Field.svelte";
  import Select from "../../ui/Select.svelte";
  import TextInput from "../../ui/TextInput.svelte";
  import type { Place, PlaceQuestion } from "./dialogs.ts";
  import { workspace } from "../../state/workspace.ts";

  const props: PlaceQuestion & { onDone: (place?: Place) => void } = $props();
  let name = $derived(props.name ?? "");
  let chosen = $derived(props.folder);

  const options = $derived.by(() => {
    const labels: Record<string, string> = {};
    for (const { kind, path, name: own } of workspace.state.entries) {
      if (kind !== "folder" || path === REQUESTS || isWithin(path, props.except ?? "")) continue;
      labels[path] = [labels[parentOf(path)], own].filter(Boolean).join(" / ");
    }
    const folders = Object.entries(labels).map(([value, label]) => ({ value, label }));
    return [{ value: REQUESTS, label: "Top level" }, ...folders];
  });
  const folder = $derived(options.some(({ value }) => value === chosen) ? chosen : REQUESTS);
  const ready = $derived(props.name === undefined || name.trim() !== "");
</script>

<Dialog
  title={props.title}
  onClose={() => props.onDone()}
  onSubmit={() => ready && props.onDone({ name, folder })}
>
  {#if props.name !== undefined}
    <Field label="Name">
      {#snippet children(id)}
        <TextInput
          {id}
          bind:value={name}
          autofocus
          onfocus={(event) => event.currentTarget.select()}
        />
      {/snippet}
    </Field>
  {/if}
  <Field label="Folder">
    {#snippet children(id)}
      <Select {id} {options} value={folder} onValue={(value) => (chosen = value)} />
    {/snippet}
  </Field>
  {#snippet actions()}
    <Button onclick={() => props.onDone()}>Cancel</Button>
    <Button type="submit" variant="primary" disabled={!ready}>{props.action}</Button>
  {/snippet}
</Dialog>
