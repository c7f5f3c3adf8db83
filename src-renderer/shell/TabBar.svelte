<script lang="ts">
  import Plus from "@lucide/svelte/icons/plus";
  import X from "@lucide/svelte/icons/x";
  import IconButton from "../ui/IconButton.svelte";
  import { moveAmongTabs } from "../ui/keys.ts";
  import KindIcon from "../ui/KindIcon.svelte";
  import { showMenu } from "../ui/menu.ts";
  import { availableCommands, runCommand } from "./commands.ts";
  import { features, gathered } from "./registry.ts";
  import Slot from "./Slot.svelte";
  import { activate, closeTab, isUnsaved, moveTab, tabs, titleOf, type Tab } from "./tabs.ts";

  const pages = gathered("pages");
  let dragged: string | undefined;

  function stateOf(tab: Tab): string | undefined {
    if (features.some(({ isBusy }) => isBusy?.(tab))) return "Running";
    return isUnsaved(tab) ? "Unsaved" : undefined;
  }

  function openMenu(event: MouseEvent, id: string): void {
    event.preventDefault();
    activate(id);
    const items = availableCommands()
      .filter(({ inTabMenu }) => inTabMenu)
      .map(({ id, title, shortcut }) => ({ label: title, shortcut, run: () => runCommand(id) }));
    showMenu(items, event);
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
      <div
        class="line"
        role="tab"
        title={[titleOf(tab), tab.kind === "request" && tab.spec.method].filter(Boolean).join("\n")}
        aria-label={state ? `${titleOf(tab)}, ${state.toLowerCase()}` : titleOf(tab)}
        aria-selected={selected}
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
        {@attach (element) => void (selected && element.scrollIntoView({ block: "nearest" }))}
      >
        {#if tab.kind === "request"}
          <KindIcon kind={tab.callKind} />
        {:else}
          {@const Glyph = pages.find(({ id }) => id === tab.page)?.icon}
          <Glyph class="muted" />
        {/if}
        <span class="truncate">{titleOf(tab)}</span>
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
  <span class="grow"></span>
  <Slot name="tab-bar" />
</div>

<style>
  .bar {
    display: flex;
    flex: none;
    align-items: center;
    gap: 0.4rem;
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
    box-shadow: inset 0 2px var(--accent);
    color: var(--text);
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
