<script lang="ts">
  import FolderPlus from "@lucide/svelte/icons/folder-plus";
  import { type ErrorReport, toReport } from "#main/core/errors.ts";
  import { isWithin, parentOf, REQUESTS } from "#main/core/workspace/files/layout.ts";
  import { engine } from "../../bridge/engine.ts";
  import Button from "../../ui/Button.svelte";
  import Dialog from "../../ui/Dialog.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import Field from "../../ui/Field.svelte";
  import Select from "../../ui/Select.svelte";
  import TextInput from "../../ui/TextInput.svelte";
  import type { Place, PlaceQuestion } from "./dialogs.ts";
  import { workspace } from "../../state/workspace.ts";

  const props: PlaceQuestion & { onDone: (place?: Place) => void } = $props();
  let name = $derived(props.name ?? "");
  let chosen = $derived(props.folder);
  /** The name of a folder to make inside the chosen one, once the user has asked for one. */
  let newFolder = $state<string>();
  let error = $derived.by<ErrorReport | undefined>(() => void [newFolder, chosen]);
  let busy = false;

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

  /** The folder is made only now, so that Cancel leaves nothing behind. */
  async function placeFolder(): Promise<string> {
    const wanted = newFolder?.trim();
    if (!wanted) return folder;
    const { root = "", entries } = workspace.getState();
    const same = entries.find(
      ({ kind, path, name }) =>
        kind === "folder" &&
        parentOf(path) === folder &&
        name.toLowerCase() === wanted.toLowerCase(),
    );
    return same?.path ?? engine.workspace.createFolder({ root, path: folder, name: wanted });
  }

  async function submit(): Promise<void> {
    if (!ready || busy) return;
    busy = true;
    try {
      props.onDone({ name, folder: await placeFolder() });
    } catch (thrown) {
      error = toReport(thrown);
    }
    busy = false;
  }
</script>

<Dialog title={props.title} onClose={() => props.onDone()} onSubmit={submit}>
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
  {#if newFolder === undefined}
    <div>
      <Button variant="link" icon={FolderPlus} onclick={() => (newFolder = "")}>New folder</Button>
    </div>
  {:else}
    <Field label="New folder" note={folder === REQUESTS ? undefined : "inside the one above"}>
      {#snippet children(id)}
        <TextInput {id} bind:value={newFolder} {@attach (input: HTMLElement) => input.focus()} />
      {/snippet}
    </Field>
  {/if}
  {#if error}<ErrorCard {error} />{/if}
  {#snippet actions()}
    <Button onclick={() => props.onDone()}>Cancel</Button>
    <Button type="submit" variant="primary" disabled={!ready}>{props.action}</Button>
  {/snippet}
</Dialog>
