<script lang="ts">
  import { REQUESTS } from "#main/core/workspace/files/layout.ts";
  import { needName } from "#main/core/workspace/run/need-names.ts";
  import { workspace } from "../../state/workspace.ts";
  import ListRow from "./ListRow.svelte";

  interface Props {
    needs: string[];
    /** The request or folder that has them. */
    owner?: string;
    onValue: (needs: string[]) => void;
  }

  const { needs, owner, onValue }: Props = $props();
  const list = $props.id();

  const MOST_OFFERED = 100;
  let typed = $state("");
  const offered = $derived(
    workspace.state.entries
      .filter(({ path }) => path !== owner && path !== REQUESTS && path.includes(typed))
      .slice(0, MOST_OFFERED),
  );

  function set(at: number, text = ""): void {
    typed = text;
    onValue(needs.toSpliced(at, 1, ...(text === "" ? [] : [text])));
  }
</script>

<div class="rows" onfocusout={() => (typed = "")}>
  {#each [...needs, ""] as text, at (at)}
    <ListRow
      label="Need {at + 1}"
      {text}
      {list}
      placeholder={at === 0 ? "auth/login" : "Another request"}
      onValue={(value) => set(at, value)}
      onRemove={at < needs.length ? () => set(at) : undefined}
    />
  {/each}
</div>
<datalist id={list}>
  {#each offered as { path, name } (path)}<option value={needName(path)}>{name}</option>{/each}
</datalist>

<style>
  .rows {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.45rem;
  }
</style>
