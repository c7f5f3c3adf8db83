<script lang="ts">
  import FilePlus from "@lucide/svelte/icons/file-plus";
  import FolderPlus from "@lucide/svelte/icons/folder-plus";
  import X from "@lucide/svelte/icons/x";
  import type { Snippet } from "svelte";
  import { pickFiles } from "../../bridge/picking.ts";
  import type { Inheritance } from "../../state/inheritance.ts";
  import FieldNote from "../../ui/FieldNote.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import TextInput from "../../ui/TextInput.svelte";

  interface Props extends Inheritance {
    title: string;
    paths: string[];
    /** Offers a dialog for files with these extensions. */
    extensions?: string[];
    folders?: boolean;
    onChange: (paths: string[]) => void;
    /** More rows, under the user's. */
    children?: Snippet;
  }

  const { title, paths, extensions, folders, onChange, note, onReset, children }: Props = $props();
  let typed = $state("");

  // Windows copies a path with quotes around it.
  const tidy = (path: string): string => path.trim().replace(/^"(.*)"$/, "$1");
  const change = (next: string[]): void => onChange([...new Set(next.map(tidy).filter(Boolean))]);

  function add(): void {
    if (typed.trim() !== "") change([...paths, typed]);
    typed = "";
  }

  async function browse(kind: "file" | "folder"): Promise<void> {
    const picked = await pickFiles({
      title,
      kind,
      multiple: true,
      extensions: kind === "file" ? extensions : undefined,
    });
    if (picked.length > 0) change([...paths, ...picked]);
  }
</script>

<div class="list" role="group" aria-label={title}>
  <div class="line">
    <h3>{title}</h3>
    <FieldNote label={title} {note} {onReset} />
  </div>
  {#each paths as path, at (at)}
    <TextInput
      mono
      label="{title}, {at + 1}"
      value={path}
      title={path}
      onchange={({ currentTarget }) => change(paths.with(at, currentTarget.value))}
    >
      <IconButton icon={X} label="Remove {path}" onclick={() => change(paths.toSpliced(at, 1))} />
    </TextInput>
  {/each}
  {@render children?.()}
  <TextInput mono label="Add to {title}" placeholder="Add a path" bind:value={typed} onchange={add}>
    {#if extensions}<IconButton
        icon={FilePlus}
        label="Add files…"
        onclick={() => browse("file")}
      />{/if}
    {#if folders}<IconButton
        icon={FolderPlus}
        label="Add a folder…"
        onclick={() => browse("folder")}
      />{/if}
  </TextInput>
</div>

<style>
  h3 {
    flex: none;
  }
  .list {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.4rem;
  }
  .list :global(.control) {
    gap: 0;
    padding-right: 0.1rem;
  }
</style>
