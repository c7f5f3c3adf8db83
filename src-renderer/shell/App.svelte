<script lang="ts">
  import { host } from "../bridge/host.ts";
  import Lazy from "../ui/Lazy.svelte";
  import type { Loader } from "../ui/lazy.ts";
  import { menus, type OpenMenu } from "../ui/menu.ts";
  import { questions, type OpenQuestion } from "../ui/questions.ts";
  import Split from "../ui/Split.svelte";
  import { showToast } from "../ui/toasts.ts";
  import Toasts from "../ui/Toasts.svelte";
  import ActiveTab from "./ActiveTab.svelte";
  import { handleShortcut } from "./commands.ts";
  import { openPaths } from "./opening.ts";
  import Rail from "./Rail.svelte";
  import { gathered } from "./registry.ts";
  import { sidebar } from "./sidebar.ts";
  import Slot from "./Slot.svelte";
  import StatusBar from "./StatusBar.svelte";
  import TabBar from "./TabBar.svelte";

  const rail = gathered("rail");
  const entry = $derived(rail.find(({ id }) => id === sidebar.state.id));
  const loadMenu: Loader<OpenMenu> = () => import("../ui/Menu.svelte");
  const loadQuestion: Loader<OpenQuestion> = () => import("../ui/QuestionDialog.svelte");

  const hasFiles = (event: DragEvent): boolean =>
    event.dataTransfer?.types.includes("Files") ?? false;

  function ondrop(event: DragEvent): void {
    if (event.defaultPrevented || !hasFiles(event)) return;
    event.preventDefault();
    const paths = [...(event.dataTransfer?.files ?? [])].flatMap((file) => host.pathOf(file) ?? []);
    if (paths.length > 0) openPaths(paths);
    else if (!host.restricted)
      showToast({ text: "A browser hides a dropped file's path. Choose the file instead." });
  }
</script>

<svelte:window
  onkeydowncapture={handleShortcut}
  ondragover={(event) => hasFiles(event) && event.preventDefault()}
  {ondrop}
/>

<div class="app">
  <div class="body">
    <Rail />
    <Split name="the sidebar" size={21} minSize={12} hideFirst={sidebar.state.hidden}>
      {#snippet first()}
        <aside class="fill" aria-label={entry?.title}>
          {#if entry?.sidebar}<Lazy load={entry.sidebar} props={{}} />{/if}
        </aside>
      {/snippet}
      {#snippet second()}
        <main class="fill">
          <h1 class="visually-hidden">Wirecall</h1>
          <TabBar />
          <ActiveTab />
        </main>
      {/snippet}
    </Split>
  </div>
  <StatusBar />
</div>

<Slot name="overlay" />
{#each questions.state.waiting.slice(0, 1) as question (question)}
  <Lazy load={loadQuestion} props={question} />
{/each}
{#each menus.state.open ? [menus.state.open] : [] as menu (menu)}
  <Lazy load={loadMenu} props={menu} />
{/each}
<Toasts />

<style>
  .app {
    display: flex;
    flex-direction: column;
    height: 100%;
  }
  .body {
    display: flex;
    flex: 1;
    min-height: 0;
  }
  aside {
    background: var(--surface-sunken);
  }
</style>
