<script lang="ts" module>
  let lastFolder = ".";
</script>

<script lang="ts">
  import ArrowUp from "@lucide/svelte/icons/arrow-up";
  import Check from "@lucide/svelte/icons/check";
  import FileIcon from "@lucide/svelte/icons/file";
  import Folder from "@lucide/svelte/icons/folder";
  import House from "@lucide/svelte/icons/house";
  import { untrack } from "svelte";
  import { messageOf } from "#main/core/errors.ts";
  import type { FolderEntry, Listing } from "#main/engine/files/area.ts";
  import { engine } from "../../bridge/engine.ts";
  import type { Picking } from "../../bridge/socket-state.ts";
  import Button from "../../ui/Button.svelte";
  import Checkbox from "../../ui/Checkbox.svelte";
  import Dialog from "../../ui/Dialog.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import TextInput from "../../ui/TextInput.svelte";
  import Tree from "../../ui/Tree.svelte";
  import { accepts } from "./choose.ts";

  const { question, answer }: Picking = $props();
  const ACTIONS = { file: "Open", folder: "Choose folder", save: "Save" };

  let listing = $state.raw<Listing>();
  let typed = $state(untrack(() => (question.kind === "save" ? question.name : "")));
  let ticked = $state.raw<string[]>([]);
  let showAll = $state(false);
  let fault = $state("");
  let tree = $state<{ reveal(index: number): void }>();

  function isShown({ name, isFolder }: FolderEntry): boolean {
    if (question.kind === "folder" && !isFolder) return false;
    if (showAll) return true;
    const extensions = (!isFolder && question.kind === "file" && question.extensions) || undefined;
    return (
      !name.startsWith(".") &&
      (extensions?.some((each) => name.toLowerCase().endsWith(`.${each}`)) ?? true)
    );
  }

  const rows = $derived(
    (listing?.entries ?? [])
      .filter(isShown)
      .map((entry) => ({ ...entry, id: entry.path, label: entry.name, depth: 0 })),
  );

  function attempt(work: () => Promise<unknown>): void {
    fault = "";
    work().catch((error: unknown) => (fault = messageOf(error)));
  }

  async function enter(path: string): Promise<void> {
    listing = await engine.files.list({ path });
    lastFolder = listing.path;
    ticked = [];
    if (question.kind !== "save") typed = "";
    tree?.reveal(0);
  }

  function onOpen({ path, name, isFolder }: (typeof rows)[number]): void {
    if (isFolder) attempt(() => enter(path));
    else if (question.kind === "save") typed = name;
    else if (!question.multiple) answer([path]);
    else
      ticked = ticked.includes(path) ? ticked.filter((each) => each !== path) : [...ticked, path];
  }

  async function submit(): Promise<void> {
    if (!typed.trim()) {
      if (question.kind === "folder" && listing) answer([listing.path]);
      else if (ticked.length > 0) answer(ticked);
      return;
    }
    const found = await engine.files.find({ path: typed, from: listing?.path });
    if (found.kind === "folder") {
      await enter(found.path);
      if (question.kind === "save") typed = question.name;
    } else if (await accepts(question, found)) {
      answer([found.path]);
    }
  }

  attempt(() => enter(lastFolder).catch(() => enter("~")));
</script>

<Dialog
  title={question.title}
  width="44rem"
  onClose={() => answer([])}
  onSubmit={() => attempt(submit)}
>
  <div class="line">
    <IconButton
      icon={ArrowUp}
      label="Up one folder"
      disabled={!listing?.parent}
      onclick={() => attempt(() => enter(listing?.parent ?? "."))}
    />
    <IconButton icon={House} label="Home folder" onclick={() => attempt(() => enter("~"))} />
    <span class="mono grow" aria-live="polite">{listing?.path}</span>
    <Checkbox label="Show all" checked={showAll} onValue={(checked) => (showAll = checked)} />
  </div>
  <div class="entries">
    {#if rows.length > 0}
      <Tree
        bind:this={tree}
        label="Files"
        count={rows.length}
        rowAt={(index: number) => rows[index]}
        {onOpen}
      >
        {#snippet content(row)}
          {#if row.isFolder}<Folder class="muted" />{:else}<FileIcon class="muted" />{/if}
          <span class="grow truncate">{row.name}</span>
          {#if ticked.includes(row.path)}<Check aria-label="Chosen" />{/if}
        {/snippet}
      </Tree>
    {:else if listing}
      <p class="muted">{question.kind === "folder" ? "No folders here." : "No such files here."}</p>
    {/if}
  </div>
  <TextInput
    bind:value={typed}
    label="Name or path"
    placeholder="Name or path"
    mono
    autofocus
    invalid={fault !== ""}
  />
  {#if fault}<p class="fault" role="alert">{fault}</p>{/if}
  {#snippet actions()}
    <Button onclick={() => answer([])}>Cancel</Button>
    <Button type="submit" variant="primary">
      {ACTIONS[question.kind]}{ticked.length > 1 ? ` ${ticked.length} files` : ""}
    </Button>
  {/snippet}
</Dialog>

<style>
  .entries {
    display: flex;
    height: min(22rem, 40vh);
    padding: 0.4rem 0;
    border: 1px solid var(--border);
    border-radius: var(--radius);
  }
  .entries p {
    margin: auto;
  }
  .fault {
    color: var(--danger);
  }
</style>
