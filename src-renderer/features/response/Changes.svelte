<script lang="ts">
  import ChevronDown from "@lucide/svelte/icons/chevron-down";
  import type { CallState, MessageAddress } from "#main/engine/calls/state.ts";
  import type { HistorySummary } from "#main/engine/history/entry.ts";
  import { engine } from "../../bridge/engine.ts";
  import { host } from "../../bridge/host.ts";
  import { appearance } from "../../ui/appearance.ts";
  import EmptyState from "../../ui/EmptyState.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import JsonLine from "../../ui/JsonLine.svelte";
  import { type MenuItem, showMenu } from "../../ui/menu.ts";
  import { pull } from "../../ui/pull.svelte.ts";
  import { query } from "../../ui/query.svelte.ts";
  import VirtualList from "../../ui/VirtualList.svelte";
  import { askForMessage } from "./ask-number.ts";
  import { formatCount } from "./format.ts";
  import { type CallView, changeView, viewOf } from "./views.ts";

  const { tabId, call, message }: { tabId: string; call: CallState; message: MessageAddress } =
    $props();

  const SIGNS = { same: " ", added: "+", removed: "−" };
  const LINE_CHARS = 2000;

  const id = $derived(message.id);
  const single = $derived(call.kind === "unary");
  const { against: chosen, filter } = $derived(viewOf(tabId));
  const earlier = query((signal) =>
    single && !host.restricted ? engine.history.earlier({ id }, { signal }) : undefined,
  );
  const against = $derived(chosen ?? earlier.value?.[0]);

  const changes = pull(
    () =>
      earlier.loading
        ? undefined
        : {
            message,
            against,
            round: filter?.round,
            isSearched: (filter?.scanned ?? 0) > message.index,
          },
    ({ message, against, round }) =>
      typeof against === "object"
        ? engine.history.changes({ ...message, entry: against.id })
        : engine.calls.changes({ ...message, against, filtered: round !== undefined }),
  );

  const when = ({ time }: HistorySummary): string => new Date(time).toLocaleString();

  const other = $derived.by(() => {
    const past = changes.input?.against;
    const number = changes.value?.type === "lines" && `#${formatCount(changes.value.previous + 1)}`;
    if (typeof past === "object")
      return `${number && !single ? `${number} of ` : ""}the call of ${when(past)}`;
    if (past !== undefined) return `#${formatCount(past + 1)}`;
    return number ? `${number}${changes.input?.round ? ", the previous match" : ""}` : "…";
  });
  const isSame = $derived(
    changes.value?.type === "lines" && changes.value.lines.every(({ change }) => change === "same"),
  );

  async function choices(): Promise<MenuItem[]> {
    const choose = (against: CallView["against"]): void => changeView(tabId, { against });
    const past = host.restricted ? [] : await engine.history.earlier({ id });
    const inCall: MenuItem[] = [
      {
        label: `The previous ${filter ? "match" : "message"}`,
        checked: against === undefined,
        run: () => choose(undefined),
      },
      {
        label: "A message by its number…",
        checked: typeof against === "number",
        run: async () =>
          choose((await askForMessage("Compare with a message", "Compare", call)) ?? chosen),
      },
    ];
    const inHistory = past.map((entry) => ({
      label: `The call of ${when(entry)}`,
      detail: entry.environment || entry.address,
      checked: typeof against === "object" && against.id === entry.id,
      run: () => choose(entry),
    }));
    return single
      ? inHistory
      : [...inCall, ...(past.length > 0 ? (["separator"] as const) : []), ...inHistory];
  }
</script>

{#if !single || against}
  <p class="line muted">
    {isSame ? "The same as" : "Compared with"}
    <button
      type="button"
      class="line"
      aria-haspopup="menu"
      title="Choose what to compare with"
      onclick={(event) => showMenu(choices(), event.currentTarget)}
    >
      <span class="truncate">{other}</span><ChevronDown />
    </button>
  </p>
{/if}
{#if changes.error}
  <div class="sheet"><ErrorCard error={changes.error} /></div>
{:else if changes.value?.type === "first"}
  <EmptyState
    title="Nothing to compare with"
    text={single
      ? "The history has no earlier reply of this method."
      : `No earlier ${filter ? "match" : "message"} went the same way.`}
  />
{:else if changes.value?.type === "too-large"}
  <EmptyState title="Too large to compare" text="Save both messages and compare the files." />
{:else if changes.value}
  {@const { lines } = changes.value}
  <VirtualList
    role="group"
    aria-label="Changes"
    tabindex={0}
    wide
    count={lines.length}
    rowHeight={Math.round(appearance.state.fontSize * 1.55)}
  >
    {#snippet row(at)}
      {@const { change = "same", text = "" } = lines[at] ?? {}}
      <pre class={change}>{SIGNS[change]} <JsonLine
          text={text.slice(0, LINE_CHARS)}
        />{text.length > LINE_CHARS ? "…" : ""}</pre>
    {/snippet}
  </VirtualList>
{/if}

<style>
  p {
    flex: none;
    gap: 0.3rem;
    padding: 0.5rem 0.9rem;
    white-space: nowrap;
  }
  button {
    gap: 0.1rem;
    color: var(--accent);
  }
  pre {
    padding: 0 0.9rem;
    line-height: 1.6;
  }
  .added {
    background: var(--ok-soft);
  }
  .removed {
    background: var(--danger-soft);
  }
</style>
