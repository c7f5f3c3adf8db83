<script lang="ts">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import Plus from "@lucide/svelte/icons/plus";
  import X from "@lucide/svelte/icons/x";
  import { findServer } from "../state/servers.ts";
  import { targetOf } from "../state/targets.ts";
  import IconButton from "../ui/IconButton.svelte";
  import { moveAmongTabs } from "../ui/keys.ts";
  import KindIcon from "../ui/KindIcon.svelte";
  import { labelColor } from "../ui/label-colors.ts";
  import { type MenuItem, showMenu } from "../ui/menu.ts";
  import { availableCommands, type ListedCommand, runCommand } from "./commands.ts";
  import { features, gathered } from "./registry.ts";
  import Slot from "./Slot.svelte";
  import { activate, closeTab, isUnsaved, moveTab, tabs, titleOf, type Tab } from "./tabs.ts";

  const pages = gathered("pages");
  const order = $derived(tabs.state.list.map(({ id }) => id).join());
  let dragged: string | undefined;

  function stateOf(tab: Tab): string | undefined {
    if (features.some(({ isBusy }) => isBusy?.(tab))) return "Running";
    return isUnsaved(tab) ? "Unsaved" : undefined;
  }

  function serverOf(tab: Tab): string {
    const server = tab.kind === "request" ? targetOf(tab).server : "";
    return findServer(server)?.name || server;
  }

  function itemsOf(wanted: (command: ListedCommand) => unknown): MenuItem[] {
    return availableCommands()
      .filter(wanted)
      .map(({ id, title, shortcut }) => ({ label: title, shortcut, run: () => runCommand(id) }));
  }

  function openMenu(event: MouseEvent, id: string): void {
    event.preventDefault();
    activate(id);
    showMenu(
      itemsOf(({ inTabMenu }) => inTabMenu),
      event,
    );
  }

  function openList(anchor: Element): void {
    const open = tabs.state.list.map((tab) => ({
      label: titleOf(tab),
      detail: serverOf(tab),
      checked: tab.id === tabs.state.activeId,
      run: () => activate(tab.id),
    }));
    const more = itemsOf(({ id }) => id === "tab.closeOthers" || id === "tab.reopen");
    showMenu(more.length > 0 ? [...more, "separator", ...open] : open, anchor);
  }

  /** Holds the selected tab in view as the window, the tab itself or those before it change size. */
  function keepInView(tab: HTMLElement): () => void {
    const observer = new ResizeObserver(() => tab.scrollIntoView({ block: "nearest" }));
    const strip = tab.parentElement as HTMLElement;
    void order;
    for (const element of [strip, ...strip.children]) observer.observe(element);
    return () => observer.disconnect();
  }

  /** The strip has no scroll bar, and most mice have no sideways wheel. */
  function onwheel({
    currentTarget,
    deltaX,
    deltaY,
  }: WheelEvent & { currentTarget: Element }): void {
    if (deltaX === 0) currentTarget.scrollLeft += deltaY;
  }
</script>

<div class="bar">
  <div role="tablist" aria-label="Open tabs" tabindex="-1" onkeydown={moveAmongTabs} {onwheel}>
    {#each tabs.state.list as tab, position (tab.id)}
      {@const selected = tab.id === tabs.state.activeId}
      {@const state = stateOf(tab)}
      {@const server = serverOf(tab)}
      {@const environment = tab.kind === "request" ? targetOf(tab).environment : undefined}
      <div
        class="line"
        role="tab"
        title={[titleOf(tab), tab.kind === "request" && tab.spec.method, server, environment?.name]
          .filter(Boolean)
          .join("\n")}
        aria-label={state ? `${titleOf(tab)}, ${state.toLowerCase()}` : titleOf(tab)}
        aria-describedby="server-{tab.id}"
        aria-selected={selected}
        data-focus-home={selected || undefined}
        style:--label={labelColor(environment?.color)}
        tabindex={selected ? 0 : -1}
        draggable="true"
        onclick={() => activate(tab.id)}
        onauxclick={(event) => event.button === 1 && closeTab(tab.id)}
        onkeydown={(event) => event.key === "Delete" && closeTab(tab.id)}
        oncontextmenu={(event) => openMenu(event, tab.id)}
        ondragstart={() => (dragged = tab.id)}
        ondragend={() => (dragged = undefined)}
        ondragover={(event) => dragged && event.preventDefault()}
        ondrop={() => dragged && moveTab(dragged, position)}
        {@attach selected && keepInView}
      >
        {#if tab.kind === "request"}
          <KindIcon kind={tab.callKind} />
        {:else}
          {@const Glyph = pages.find(({ id }) => id === tab.page)?.icon}
          <Glyph class="muted" />
        {/if}
        <span class="names">
          <span class="truncate">{titleOf(tab)}</span>
          <span id="server-{tab.id}" class="muted truncate server">{server}</span>
        </span>
        <!-- For the pointer. The keyboard has Delete and the Close Tab command. -->
        <span
          class={["close", state?.toLowerCase()]}
          title="Close"
          aria-hidden="true"
          onclick={(event) => {
            event.stopPropagation();
            void closeTab(tab.id);
          }}
        >
          <X />
        </span>
      </div>
    {/each}
  </div>
  <IconButton icon={Plus} label="New request" onclick={() => runCommand("tab.new")} />
  <IconButton
    icon={ChevronDown}
    label="All tabs"
    aria-haspopup="menu"
    onclick={(event) => openList(event.currentTarget)}
  />
  <span class="grow"></span>
  <Slot name="tab-bar" />
</div>

<style>
  .bar {
    display: flex;
    flex: none;
    align-items: center;
    gap: 0.15rem;
    height: var(--strip);
    padding-right: 0.5rem;
    background: var(--surface-sunken);
    box-shadow: inset 0 -1px var(--border);
  }
  [role="tablist"] {
    display: flex;
    height: 100%;
    overflow-x: auto;
    scrollbar-width: none;
  }
  [role="tab"] {
    flex: 0 1 auto;
    min-width: 11rem;
    max-width: 17rem;
    padding: 0 0.4rem 0 1rem;
    border-right: 1px solid var(--border);
    color: var(--muted);
    cursor: pointer;
    user-select: none;
  }
  [aria-selected="true"] {
    flex-shrink: 0;
    background: var(--surface);
    box-shadow: inset 0 2px var(--label, var(--accent));
    color: var(--text);
  }
  .names {
    display: grid;
    min-width: 0;
    line-height: 1.2;
  }
  .server {
    font-size: 0.8rem;
  }
  .close {
    display: grid;
    flex: none;
    place-items: center;
    width: 1.5rem;
    height: 1.5rem;
    margin-left: auto;
    border-radius: 4px;
    color: transparent;
  }
  .close :global(.lucide) {
    width: 1rem;
  }
  .running,
  .unsaved {
    background: radial-gradient(circle, var(--dot) 3px, transparent 3.6px);
  }
  .running {
    --dot: var(--ok);
  }
  .unsaved {
    --dot: var(--muted);
  }
  [role="tab"]:hover .close {
    background: none;
    color: var(--muted);
  }
  [role="tab"] .close:hover {
    background: var(--surface-hover);
    color: var(--text);
  }
</style>
