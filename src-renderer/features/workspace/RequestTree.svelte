<script lang="ts">
  import FileCode from "@lucide/svelte/icons/file-code";
  import TriangleAlert from "@lucide/svelte/icons/triangle-alert";
  import { tick, untrack } from "svelte";
  import { foldersDownTo, isWithin, parentOf } from "#main/core/workspace/files/layout.ts";
  import { describeReport } from "#main/core/workspace/run-result.ts";
  import { activeRequest } from "../../shell/tabs.ts";
  import EmptyState from "../../ui/EmptyState.svelte";
  import { isShortcut } from "../../ui/keys.ts";
  import { showError } from "../../ui/toasts.ts";
  import Tree from "../../ui/Tree.svelte";
  import { openFile } from "../../state/file-tabs.ts";
  import { entryMenu } from "./menus.ts";
  import * as organize from "./organizing.ts";
  import { type Row, visibleRows } from "./rows.ts";
  import { workspace } from "../../state/workspace.ts";

  type Zone = "before" | "into" | "after";

  const { filter }: { filter: string } = $props();
  const { sidebarTree } = organize;

  const entries = $derived(workspace.state.entries);
  const toggled = $derived(sidebarTree.state.toggled);
  const rows = $derived(visibleRows(entries, toggled, filter));
  const origin = $derived(activeRequest()?.origin);
  const selectedId = $derived(
    origin?.workspace === workspace.state.root ? origin?.file : undefined,
  );
  let tree = $state<ReturnType<typeof Tree<Row>>>();
  let dragged: string | undefined;
  let drop = $state.raw<{ path: string; zone: Zone }>();

  export function focus(): void {
    tree?.focus();
  }

  async function show(path: string): Promise<void> {
    const opened = Object.fromEntries(
      foldersDownTo(parentOf(path)).map((folder) => [folder, true]),
    );
    sidebarTree.setState({ toggled: { ...toggled, ...opened } });
    await tick();
    const at = rows.findIndex(({ id }) => id === path);
    if (at >= 0) tree?.reveal(at);
  }

  // What was just made or moved is shown once the disk's next listing has it in its new place.
  $effect(() => {
    const listed = entries;
    const { wanted } = sidebarTree.getState();
    if (!wanted || !listed.some(({ path }) => path === wanted)) return;
    untrack(() => {
      sidebarTree.setState({ wanted: undefined });
      void show(wanted);
    });
  });
  $effect(() => {
    const path = selectedId;
    if (path) untrack(() => entries.some((entry) => entry.path === path) && void show(path));
  });

  function onKey(event: KeyboardEvent, { entry }: Row): void {
    const actions: Record<string, () => unknown> = {
      F2: () => organize.rename(entry),
      Delete: () => organize.remove(entry),
      "Mod+Backspace": () => organize.remove(entry),
      "Mod+Z": organize.undoDelete,
      "Alt+ArrowUp": () => organize.shift(entry, -1),
      "Alt+ArrowDown": () => organize.shift(entry, 1),
    };
    const [, action] = Object.entries(actions).find(([keys]) => isShortcut(event, keys)) ?? [];
    if (!action) return;
    event.preventDefault();
    void action();
  }

  function ondragover(
    event: DragEvent & { currentTarget: HTMLElement },
    { id, expanded }: Row,
  ): void {
    if (dragged === undefined || isWithin(id, dragged)) return;
    event.preventDefault();
    const { top, height } = event.currentTarget.getBoundingClientRect();
    const share = (event.clientY - top) / height;
    const inside = expanded !== undefined && share > 0.25 && (expanded || share < 0.75);
    drop = { path: id, zone: inside ? "into" : share < 0.5 ? "before" : "after" };
  }

  async function ondrop(): Promise<void> {
    if (dragged === undefined || !drop) return;
    const { path, zone } = drop;
    if (zone === "into") return organize.move(dragged, path);
    const siblings = organize.siblingsOf(path);
    const before = zone === "before" ? path : (siblings[siblings.indexOf(path) + 1] ?? null);
    await organize.move(dragged, parentOf(path), before);
  }
</script>

{#if rows.length === 0}
  <EmptyState title="No request matches" text="The filter reads names, paths and methods." />
{:else}
  <Tree
    bind:this={tree}
    label="Requests"
    count={rows.length}
    rowAt={(index) => rows[index]}
    {selectedId}
    {onKey}
    onOpen={({ id }) => openFile(id).catch(showError)}
    onToggle={({ id, expanded }) =>
      sidebarTree.setState({ toggled: { ...toggled, [id]: !expanded } })}
    menu={({ entry }) => entryMenu(entry)}
  >
    {#snippet content(row)}
      {@const { kind, path, name, method, problem } = row.entry}
      <!-- For the pointer. The keyboard has Alt+Up, Alt+Down and "Move to". -->
      <!-- svelte-ignore a11y_no_static_element_interactions -->
      <span
        class={["line grow entry", drop?.path === path && drop.zone]}
        title={problem
          ? describeReport(problem).join("\n")
          : [path, method].filter(Boolean).join("\n")}
        draggable="true"
        ondragstart={() => (dragged = path)}
        ondragend={() => (dragged = drop = undefined)}
        ondragover={(event) => ondragover(event, row)}
        ondragleave={() => (drop = undefined)}
        {ondrop}
      >
        {#if problem}<TriangleAlert class="problem" />{:else if kind === "request"}<FileCode
            class="muted"
          />{/if}
        <span class="truncate">{name}</span>
        {#if problem?.place?.line}<span class="muted">line {problem.place.line}</span>{/if}
        {#if row.hidesProblem && !problem}<TriangleAlert class="problem" />{/if}
      </span>
    {/snippet}
  </Tree>
{/if}

<style>
  .entry {
    align-self: stretch;
  }
  .entry :global(.problem) {
    color: var(--danger);
  }
  .before {
    box-shadow: inset 0 2px var(--accent);
  }
  .after {
    box-shadow: inset 0 -2px var(--accent);
  }
  .into {
    border-radius: var(--radius);
    outline: 2px solid var(--accent);
    outline-offset: -2px;
  }
</style>
