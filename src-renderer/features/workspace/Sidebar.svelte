<script lang="ts">
  import Ellipsis from "@lucide/svelte/icons/ellipsis";
  import Play from "@lucide/svelte/icons/play";
  import Plus from "@lucide/svelte/icons/plus";
  import { formatPlace } from "#main/core/errors.ts";
  import { REQUESTS } from "#main/core/workspace/files/layout.ts";
  import { runCommand } from "../../shell/commands.ts";
  import Button from "../../ui/Button.svelte";
  import EmptyState from "../../ui/EmptyState.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import Loading from "../../ui/Loading.svelte";
  import { showMenu } from "../../ui/menu.ts";
  import SidebarHeader from "../../ui/SidebarHeader.svelte";
  import { newItems, workspaceMenu } from "./menus.ts";
  import NoWorkspace from "./NoWorkspace.svelte";
  import { newRequest } from "./organizing.ts";
  import RequestTree from "./RequestTree.svelte";
  import { folderName, workspace } from "../../state/workspace.ts";

  const { root, view, entries } = $derived(workspace.state);
  const problems = $derived(
    [
      view?.problem,
      entries[0]?.problem,
      ...(view?.environments ?? []).map(({ problem }) => problem),
    ].filter((problem) => !!problem),
  );
  let filter = $state("");
  let tree = $state<RequestTree>();
</script>

{#if root === undefined}
  <SidebarHeader title="Workspace" />
  <NoWorkspace />
{:else}
  <SidebarHeader
    title={view?.name ?? folderName(root)}
    bind:filter
    filterLabel="Filter requests"
    onFilterKey={(event) => event.key === "ArrowDown" && tree?.focus()}
  >
    <IconButton
      icon={Plus}
      label="New request or folder"
      aria-haspopup="menu"
      onclick={(event) => showMenu(newItems(REQUESTS), event.currentTarget)}
    />
    <IconButton
      icon={Play}
      label="Run all"
      disabled={entries.length < 2}
      onclick={() => runCommand("runner.all")}
    />
    <IconButton
      icon={Ellipsis}
      label="Workspace menu"
      aria-haspopup="menu"
      onclick={(event) => showMenu(workspaceMenu(), event.currentTarget)}
    />
  </SidebarHeader>
  {#if problems.length > 0}
    <div class="problems">
      {#each problems as { place, message, fix }, at (at)}
        <p role="alert">
          {#if place}<strong>{formatPlace(place)}</strong>{/if}
          {message}
          {fix}
        </p>
      {/each}
    </div>
  {/if}
  {#if !view}
    <Loading label="Reading the workspace" />
  {:else if entries.length < 2}
    <EmptyState title="No requests yet" text="Save a tab, or bring requests from another client.">
      <Button onclick={() => newRequest(REQUESTS)}>New request…</Button>
      <Button onclick={() => runCommand("workspace.import")}>Import…</Button>
    </EmptyState>
  {:else}
    <RequestTree bind:this={tree} {filter} />
  {/if}
{/if}

<style>
  .problems {
    display: grid;
    flex: none;
    gap: 0.6rem;
    max-height: 45%;
    padding: 0 0.8rem 0.6rem;
    overflow: auto;
    overflow-wrap: anywhere;
  }
  p {
    padding: 0.5rem 0.6rem;
    border-radius: var(--radius);
    background: var(--danger-soft);
    font-size: var(--small);
  }
  strong {
    display: block;
    font-weight: 600;
  }
</style>
