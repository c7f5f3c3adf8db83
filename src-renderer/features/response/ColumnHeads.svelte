<script lang="ts">
  import { showMenu } from "../../ui/menu.ts";
  import { copyText } from "../../ui/toasts.ts";
  import { columnsOf, columnTitle, pinColumn } from "./choices.ts";
  import { pathEnd } from "./format.ts";
  import { changeView } from "./views.ts";

  /** `widths` are in characters. */
  const { tabId, method, widths }: { tabId: string; method: string; widths: number[] } = $props();

  const columns = $derived(columnsOf(method));

  function openMenu(column: string, at: Element): void {
    showMenu(
      [
        { label: "Plot it", run: () => changeView(tabId, { detail: "plot", plotted: column }) },
        {
          label: "Copy the path",
          detail: pathEnd(column),
          run: () => copyText(column, "the path"),
        },
        { label: "Unpin", run: () => pinColumn(method, column, false) },
      ],
      at,
    );
  }
</script>

<div class="line mono muted heads" role="group" aria-label="Pinned columns">
  {#each columns as column, at (column)}
    <button
      type="button"
      class="truncate"
      style:width="{widths[at]}ch"
      title={column}
      aria-haspopup="menu"
      onclick={(event) => openMenu(column, event.currentTarget)}
    >
      {columnTitle(column, columns)}
    </button>
  {/each}
</div>

<style>
  .heads {
    flex: none;
    /* Past a row's arrow, number and time. */
    padding-left: calc(3.9rem + var(--number) + var(--time));
    overflow: hidden;
    border-bottom: 1px solid var(--border);
  }
  button {
    flex: none;
    height: 1.7rem;
    text-align: left;
  }
  button:hover {
    color: var(--text);
  }
</style>
