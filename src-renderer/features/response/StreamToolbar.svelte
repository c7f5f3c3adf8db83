<script lang="ts">
  import ArrowDownToLine from "@lucide/svelte/icons/arrow-down-to-line";
  import Download from "@lucide/svelte/icons/download";
  import Funnel from "@lucide/svelte/icons/funnel";
  import Hash from "@lucide/svelte/icons/hash";
  import Pause from "@lucide/svelte/icons/pause";
  import { WirecallError } from "#main/core/errors.ts";
  import { plural } from "#main/core/text.ts";
  import type { CallState } from "#main/engine/calls/state.ts";
  import type { RequestTab } from "../../shell/tabs.ts";
  import Button from "../../ui/Button.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import { showMenu } from "../../ui/menu.ts";
  import { ask } from "../../ui/questions.ts";
  import TextInput from "../../ui/TextInput.svelte";
  import { formatCount } from "./format.ts";
  import RateGraph from "./RateGraph.svelte";
  import { exportLog } from "./saving.ts";
  import { applyFilter, changeView, viewOf } from "./views.ts";

  interface Props {
    tab: RequestTab;
    call: CallState;
    onJump: (index: number) => unknown;
  }

  const { tab, call, onJump }: Props = $props();
  const TYPING_MS = 200;

  const view = $derived(viewOf(tab.id));
  const { filter, filterError, pausedAt, follow } = $derived(view);
  const searched = $derived(filter ? Math.floor((100 * filter.scanned) / call.count) : 100);
  let typing: ReturnType<typeof setTimeout> | undefined;
  let exporting = $state.raw<{ fraction: number; controller: AbortController }>();

  function type(query: string): void {
    const { id } = tab;
    changeView(id, { query });
    clearTimeout(typing);
    typing = setTimeout(() => applyFilter(id), query ? TYPING_MS : 0);
  }

  async function jump(): Promise<void> {
    const answer = await ask({
      title: "Go to a message",
      input: { label: "Message number" },
      choices: [{ id: "go", label: "Go" }],
    });
    if (!answer) return;
    const number = Number(answer.value.replace(/[#,_\s]/g, ""));
    if (Number.isInteger(number) && number >= 1 && number <= call.count) await onJump(number - 1);
    else
      throw new WirecallError(
        "usage",
        `Messages are numbered from 1 to ${formatCount(call.count)}.`,
      );
  }

  async function save(filtered: boolean): Promise<void> {
    const controller = new AbortController();
    const onProgress = (fraction: number): void => void (exporting = { fraction, controller });
    await exportLog(call, filtered, controller.signal, onProgress).finally(
      () => (exporting = undefined),
    );
  }

  function chooseExport(event: MouseEvent & { currentTarget: Element }): Promise<void> | void {
    if (!filter) return save(false);
    const matches = {
      label: `Export the ${plural(filter.matches, "match", "matches")}`,
      run: () => save(true),
    };
    showMenu(
      [matches, { label: "Export every message", run: () => save(false) }],
      event.currentTarget,
    );
  }
</script>

<div class="toolbar">
  <div class="line controls">
    <TextInput
      class="grow"
      mono
      icon={Funnel}
      label="Filter messages"
      placeholder="Text, or message.field > 1"
      invalid={!!filterError}
      value={view.query}
      onValue={type}
      onkeydown={(event) => event.key === "Escape" && type("")}
    >
      {#if filter}
        <span class="muted count">{plural(filter.matches, "match", "matches")}</span>
      {/if}
    </TextInput>
    <RateGraph rates={call.outcome ? [] : call.rates} />
    <IconButton icon={Hash} label="Go to a message" onclick={jump} />
    <IconButton
      icon={Pause}
      label="Pause"
      pressed={pausedAt !== undefined}
      disabled={!!call.outcome && pausedAt === undefined}
      onclick={() =>
        changeView(tab.id, { pausedAt: pausedAt === undefined ? call.count : undefined })}
    />
    <IconButton
      icon={ArrowDownToLine}
      label="Follow"
      pressed={follow}
      onclick={() =>
        changeView(tab.id, follow ? { follow: false } : { follow: true, selected: undefined })}
    />
    <IconButton icon={Download} label="Export" disabled={!!exporting} onclick={chooseExport} />
  </div>

  <div class="floating notes">
    {#if filterError}
      <p class="fault" role="alert">{filterError.message} {filterError.fix}</p>
    {:else if filter?.failures}
      <p class="fault">
        The filter failed on {plural(filter.failures, "message")}: {filter.firstFailure}
      </p>
    {/if}
    {#if filter && call.count - filter.scanned > 2000}
      <p class="line muted">
        <progress aria-label="Filtering" max="100" value={searched}></progress>
        Searched {formatCount(filter.scanned)} ({searched}%)
      </p>
    {/if}
    {#if pausedAt !== undefined}
      <p class="muted">
        Paused. {plural(call.count - pausedAt, "newer one is", "newer ones are")} kept.
      </p>
    {/if}
    {#if exporting}
      <p class="line muted">
        <progress aria-label="Exporting" value={exporting.fraction}></progress>
        Exporting…
        <Button variant="link" onclick={() => exporting?.controller.abort()}>Stop</Button>
      </p>
    {/if}
  </div>
</div>

<style>
  /* They lie over the list, which would otherwise jump as they come and go. */
  .notes {
    position: absolute;
    top: 100%;
    right: 1.2rem;
    z-index: 4;
    display: grid;
    gap: 0.3rem;
    max-width: 75%;
    padding: 0.2rem 0.7rem;
    font-size: var(--small);
  }
  .notes:not(:has(*)) {
    display: none;
  }
  .toolbar {
    position: relative;
    z-index: 4;
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.3rem;
    padding: 0.55rem 0.5rem 0.45rem 0.9rem;
    container-type: inline-size;
    font-variant-numeric: tabular-nums;
  }
  .controls {
    gap: 0.15rem;
  }
  .controls > :global(.control) {
    margin-right: 0.3rem;
  }
  .count {
    white-space: nowrap;
  }
  .fault {
    max-height: 4.5em;
    overflow: hidden;
    color: var(--danger);
    overflow-wrap: anywhere;
  }
  progress {
    accent-color: var(--accent);
  }
</style>
