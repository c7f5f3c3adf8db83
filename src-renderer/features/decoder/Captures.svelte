<script lang="ts">
  import ClipboardPaste from "@lucide/svelte/icons/clipboard-paste";
  import FolderOpen from "@lucide/svelte/icons/folder-open";
  import { SvelteSet } from "svelte/reactivity";
  import { formatBytes } from "#main/core/limits.ts";
  import { plural } from "#main/core/text.ts";
  import type { BodyRef, CaptureSummary } from "#main/engine/decoder/state.ts";

  import EmptyState from "../../ui/EmptyState.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import SidebarHeader from "../../ui/SidebarHeader.svelte";
  import Tree from "../../ui/Tree.svelte";
  import type { TreeRow } from "../../ui/tree.ts";
  import { captures, chooseFiles, closeCapture, showBody, takeDrop } from "./captures.ts";

  interface Row extends TreeRow {
    ref: BodyRef;
    title: string;
    hint: string;
    tip?: string;
    failed?: boolean;
  }

  const collapsed = new SvelteSet<string>();
  let filter = $state("");

  const idOf = ({ capture, call }: BodyRef): string => `${capture} ${call}`;

  function rowOf(row: Omit<Row, "id" | "label">): Row {
    return { ...row, id: idOf(row.ref), label: `${row.title}, ${row.hint}` };
  }

  function rowsOf({ id, name, size, calls }: CaptureSummary): Row[] {
    const expanded = calls && !collapsed.has(id);
    const hint = calls ? plural(calls.length, "call") : formatBytes(size);
    const wanted = filter.trim().toLowerCase();
    const inner = (expanded ? calls : []).flatMap(({ method, url, outcome, protocol }, call) => {
      if (!`${url} ${outcome}`.toLowerCase().includes(wanted)) return [];
      const title = method.slice(method.indexOf("/") + 1);
      const about = { title, hint: outcome, tip: `${url} (${protocol})`, failed: outcome !== "OK" };
      return rowOf({ ref: { capture: id, call }, depth: 1, ...about });
    });
    return [rowOf({ ref: { capture: id }, depth: 0, title: name, hint, expanded }), ...inner];
  }

  const list = $derived(captures.state.list);
  const rows = $derived(list.flatMap(rowsOf));
  const shown = $derived(captures.state.shown);

  function onOpen({ ref }: Row): void {
    showBody(ref.call === undefined ? ref : { ...ref, side: shown?.side ?? "response" });
  }
</script>

<!-- svelte-ignore a11y_no_static_element_interactions -->
<div class="fill" ondrop={takeDrop}>
  <SidebarHeader
    title="Decoder"
    filterLabel="Filter calls"
    bind:filter={
      () => (list.some(({ calls }) => calls) ? filter : undefined), (text) => (filter = text ?? "")
    }
  >
    <IconButton
      icon={ClipboardPaste}
      label="Paste a new body"
      onclick={() => showBody(undefined)}
    />
    <IconButton icon={FolderOpen} label="Open a body or a HAR file" onclick={chooseFiles} />
  </SidebarHeader>
  {#if list.length === 0}
    <EmptyState
      title="Nothing to decode yet"
      text="Bodies and HAR files that you open are listed here until you quit."
    />
  {:else}
    <Tree
      label="Captures"
      count={rows.length}
      rowAt={(index) => rows[index]}
      selectedId={shown && idOf(shown)}
      {onOpen}
      onToggle={({ ref }) => collapsed.delete(ref.capture) || collapsed.add(ref.capture)}
      onKey={({ key }, { ref, depth }) =>
        key === "Delete" && depth === 0 && closeCapture(ref.capture)}
      menu={({ ref, depth }) =>
        depth > 0
          ? []
          : [{ label: "Close", shortcut: "Delete", run: () => closeCapture(ref.capture) }]}
    >
      {#snippet content(row)}
        <span class="grow truncate" title={row.tip ?? row.title}>{row.title}</span>
        <span class={["hint truncate", row.failed ? "failed" : "muted"]}>{row.hint}</span>
      {/snippet}
    </Tree>
  {/if}
</div>

<style>
  .hint {
    max-width: 65%;
    font-size: var(--small);
  }
  .failed {
    color: var(--danger);
  }
</style>
