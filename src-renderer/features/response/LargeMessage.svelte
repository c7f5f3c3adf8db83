<script lang="ts">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import ChevronUp from "@lucide/svelte/icons/chevron-up";
  import Search from "@lucide/svelte/icons/search";
  import { literalPattern, pageText, type TextMatch } from "#main/engine/calls/paged-text.ts";
  import type { MessageAddress, MessageDetail } from "#main/engine/calls/state.ts";
  import { engine } from "../../bridge/engine.ts";
  import { appearance } from "../../ui/appearance.ts";
  import IconButton from "../../ui/IconButton.svelte";
  import JsonLine from "../../ui/JsonLine.svelte";
  import { eventAt, isMenuKey, showMenu } from "../../ui/menu.ts";
  import { pull } from "../../ui/pull.svelte.ts";
  import { query } from "../../ui/query.svelte.ts";
  import TextInput from "../../ui/TextInput.svelte";
  import VirtualList from "../../ui/VirtualList.svelte";
  import type { ItemsAt } from "../editor/menu-items.ts";
  import { DIFFERS, formatCount } from "./format.ts";
  import Warnings from "./Warnings.svelte";

  interface Props {
    message: MessageAddress;
    /** The beginning of its text, which shows while the engine prints the rest. */
    start: MessageDetail;
    itemsAt: ItemsAt;
  }

  const { message, start, itemsAt }: Props = $props();

  /** Stepping through large messages must not have each one printed whole. */
  const LINGER_MS = 400;
  const MARGIN = 60;

  let list: VirtualList;
  let range = $state.raw({ from: 0, to: 0 });
  let sought = $state("");
  let found = $state.raw<{ query: string; match?: TextMatch }>();
  let printed: Promise<unknown> | undefined;

  const preview = $derived(pageText(start.text));
  const whole = query((signal) => {
    const wanted = message;
    const paging = new Promise((resolve) => setTimeout(resolve, LINGER_MS)).then(() =>
      engine.calls.page(wanted, { signal }),
    );
    printed = paging;
    return paging;
  });
  const rows = pull(
    () => {
      const from = Math.max(0, range.from - MARGIN);
      return whole.value ? { id: message.id, from, count: range.to + MARGIN - from } : undefined;
    },
    (wanted) => engine.calls.pageRows(wanted),
  );
  const textAt = (row: number): string =>
    rows.value?.[row - (rows.input?.from ?? 0)] ?? preview.rows(row, 1)[0] ?? "";

  async function find(backwards: boolean): Promise<void> {
    const words = sought;
    await printed;
    const from = (found?.query === words ? found.match?.offset : undefined) ?? -1;
    const match = await engine.calls.pageFind({ id: message.id, query: words, from, backwards });
    found = { query: words, match };
    if (match) list.reveal(match.row, true);
  }

  function openMenu(row: number, at: MouseEvent): void {
    at.preventDefault();
    const offset = Promise.resolve(printed).then(() =>
      engine.calls.pageOffset({ id: message.id, row }),
    );
    showMenu(
      offset.then((found) => itemsAt(found, at)),
      at,
    );
  }

  /** The keyboard reaches the value that was found, or else the first in view. */
  function onkeydown(event: KeyboardEvent & { currentTarget: Element }): void {
    if (!isMenuKey(event) && (event.key !== "Enter" || event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    const { x, y } = (
      event.currentTarget.querySelector("mark") ?? event.currentTarget
    ).getBoundingClientRect();
    openMenu(found?.match?.row ?? list.firstInView(), eventAt(x, y + 16));
  }
</script>

<div class="line search">
  <TextInput
    class="grow"
    mono
    icon={Search}
    label="Find in the message"
    placeholder="Find in the whole message"
    bind:value={sought}
    onkeydown={(event) => event.key === "Enter" && find(event.shiftKey)}
  >
    {#if sought && found?.query === sought}
      {@const { match } = found}
      <span class="muted" aria-live="polite">
        {match ? `${formatCount(match.ordinal)} of ${formatCount(match.total)}` : "Not found"}
      </span>
    {/if}
  </TextInput>
  <IconButton
    icon={ChevronUp}
    label="Previous match"
    disabled={!sought}
    onclick={() => find(true)}
  />
  <IconButton
    icon={ChevronDown}
    label="Next match"
    disabled={!sought}
    onclick={() => find(false)}
  />
</div>
{#if whole.error}
  <p class="note" role="alert">Only its start is shown. {whole.error.message} {whole.error.fix}</p>
{/if}

<VirtualList
  bind:this={list}
  role="group"
  aria-label="Message"
  aria-busy={whole.loading}
  tabindex={0}
  wide
  {onkeydown}
  count={whole.value?.rowCount ?? preview.rowCount}
  rowHeight={Math.round(appearance.state.fontSize * 1.55)}
  onRange={(from, to) => (range = { from, to })}
>
  {#snippet row(at)}
    {@const text = textAt(at)}
    {#if found?.match?.row === at}
      {@const cut = Math.max(0, text.search(literalPattern(found.query)))}
      {@const end = cut + found.query.length}
      <pre
        class="found"
        role="presentation"
        oncontextmenu={(event) => openMenu(at, event)}>{text.slice(0, cut)}<mark
          {@attach (mark) => mark.scrollIntoView({ block: "nearest", inline: "nearest" })}
          >{text.slice(cut, end)}</mark
        >{text.slice(end)}</pre>
    {:else}
      <pre
        role="presentation"
        oncontextmenu={(event) => openMenu(at, event)}>{#if text.startsWith(" ")}<JsonLine
            {text}
          />{:else}{text}{/if}</pre>
    {/if}
  {/snippet}
</VirtualList>
<Warnings label={DIFFERS} warnings={(whole.value ?? start).warnings} />

<style>
  .search {
    gap: 0.15rem;
    padding: 0.5rem 0.5rem 0.5rem 0.9rem;
    white-space: nowrap;
  }
  .note {
    padding: 0 0.9rem 0.5rem;
    color: var(--danger);
  }
  pre {
    padding: 0 0.9rem;
    line-height: 1.6;
  }
  .found {
    background: var(--accent-soft);
  }
  mark {
    background: var(--accent);
    color: var(--on-accent);
  }
</style>
