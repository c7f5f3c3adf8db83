<script lang="ts">
  import Ellipsis from "@lucide/svelte/icons/ellipsis";
  import Plus from "@lucide/svelte/icons/plus";
  import { environmentOf, ROOT_FILE } from "#main/core/workspace/files/layout.ts";
  import { runCommand } from "../../shell/commands.ts";
  import { type PageTab, updateTab } from "../../shell/tabs.ts";
  import Button from "../../ui/Button.svelte";
  import EmptyState from "../../ui/EmptyState.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import { showMenu } from "../../ui/menu.ts";
  import TabList from "../../ui/TabList.svelte";
  import { openFile } from "../../state/file-tabs.ts";
  import { chooseEnvironment } from "../workspace/opening.ts";
  import { remove } from "../workspace/organizing.ts";
  import { workspace } from "../../state/workspace.ts";
  import { addEnvironment, renameEnvironment } from "./actions.ts";
  import Captured from "./Captured.svelte";
  import Environment from "./Environment.svelte";

  const { tab }: { tab: PageTab } = $props();

  const { root, view, environment: chosen } = $derived(workspace.state);
  const environments = $derived(view?.environments ?? []);
  const file = $derived(
    environments.find(({ path, name }) => (tab.data ? path === tab.data : name === chosen))?.path ??
      ROOT_FILE,
  );
  const name = $derived(environmentOf(file));
  const files = $derived([
    { id: ROOT_FILE, title: "All environments" },
    ...environments.map(({ path, name: title }) => ({ id: path, title })),
  ]);

  function select(path: string | undefined): void {
    if (path) updateTab(tab.id, { data: path });
  }

  /** The tab of the defaults has the steps of the check, and the buttons that fix a failure. */
  async function checkConnection(): Promise<void> {
    await openFile(file);
    runCommand("connection.check");
  }

  function openMenu(folder: string, anchor: Element): void {
    const items = [
      { label: "Rename…", run: () => renameEnvironment(folder, file).then(select) },
      { label: "Duplicate…", run: () => addEnvironment(folder, file).then(select) },
      { label: "Delete", danger: true, run: () => remove({ path: file, name: name ?? "" }) },
    ];
    showMenu(items, anchor);
  }
</script>

{#if root === undefined}
  <EmptyState
    title="No workspace is open"
    text="Environments and their variables belong to a workspace."
  >
    <Button onclick={() => runCommand("workspace.open")}>Open workspace…</Button>
  </EmptyState>
{:else}
  <TabList label="Environments" tabs={files} selected={file} onSelect={select}>
    <Button
      variant="link"
      style="margin-right: 0.8rem"
      icon={Plus}
      onclick={() => addEnvironment(root).then(select)}
    >
      New environment
    </Button>
  </TabList>
  <div class="sheet page" role="tabpanel" aria-label={name ?? "All environments"}>
    <div class="line">
      <div class="grow">
        <h2>{name ?? "Shared by all environments"}</h2>
        <p class="muted">Saved as you go, in <code>{file}</code>.</p>
      </div>
      {#if name && name !== chosen}<Button onclick={() => chooseEnvironment(name)}>
          Use it
        </Button>{/if}
      <Button onclick={checkConnection}>Check connection</Button>
      <Button title="Proxy, deadline and the other settings" onclick={() => openFile(file)}>
        Edit defaults
      </Button>
      {#if name}
        <IconButton
          icon={Ellipsis}
          label="Environment menu"
          aria-haspopup="menu"
          onclick={(event) => openMenu(root, event.currentTarget)}
        />
      {/if}
    </div>
    {#key `${root} ${file}`}<Environment {root} {file} />{/key}
    {#if name === chosen}<Captured {root} environment={chosen} />{/if}
  </div>
{/if}

<style>
  .page > :global(*) {
    width: min(64rem, 100%);
    margin-inline: auto;
  }
  h2 {
    font-size: 1.1rem;
  }
</style>
