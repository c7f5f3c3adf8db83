<script lang="ts">
  import { untrack } from "svelte";
  import { formatBytes } from "#main/core/limits.ts";
  import type { BodyView, FrameRow } from "#main/engine/decoder/state.ts";
  import { engine } from "../../bridge/engine.ts";
  import { pull } from "../../ui/pull.svelte.ts";
  import Tree from "../../ui/Tree.svelte";
  import type { TreeRow } from "../../ui/tree.ts";

  interface Props {
    view: BodyView;
    selected: number;
    onSelect: (frame: number) => void;
  }

  const { view, selected, onSelect }: Props = $props();

  const TITLES = { message: "Message", trailers: "Trailers", unreadable: "Unreadable" };

  let tree: { reveal(index: number): void };
  let range = $state.raw({ from: 0, count: 0 });
  const page = pull(
    () => ({ view: view.id, ...range }),
    (input) => engine.decoder.frames(input),
  );

  function rowAt(
    index: number,
  ): (FrameRow & TreeRow & { title: string; facts: string }) | undefined {
    const row = page.value?.[index - (page.input?.from ?? 0)];
    if (!row) return undefined;
    const title = row.kind === "message" ? `Message ${index + 1}` : TITLES[row.kind];
    const facts = [row.edited && "edited", row.compression, formatBytes(row.next - row.start)]
      .filter(Boolean)
      .join(" · ");
    return {
      ...row,
      id: String(index),
      depth: 0,
      title,
      facts,
      label: `${title}, ${row.faulty ? "damaged, " : ""}${facts}`,
    };
  }

  $effect(() => {
    const index = selected;
    untrack(() => tree.reveal(index));
  });
</script>

<div class="fill frames">
  <Tree
    bind:this={tree}
    label="Frames"
    count={view.frameCount}
    {rowAt}
    onRange={(from, to) => (range = { from, count: to - from })}
    selectedId={String(selected)}
    onOpen={({ id }) => onSelect(Number(id))}
    onMove={onSelect}
  >
    {#snippet content(row)}
      <span class={{ faulty: row.faulty }}>{row.title}</span>
      <span class="muted grow truncate facts" title={row.facts}>{row.facts}</span>
    {/snippet}
  </Tree>
</div>

<style>
  .frames {
    padding-top: 0.4rem;
  }
  .faulty {
    color: var(--danger);
  }
  .facts {
    font-size: var(--small);
    text-align: right;
  }
</style>
