<script lang="ts">
  import Copy from "@lucide/svelte/icons/copy";
  import Ellipsis from "@lucide/svelte/icons/ellipsis";
  import { formatBytes } from "#main/core/limits.ts";
  import type { CallState } from "#main/engine/calls/state.ts";
  import { engine } from "../../bridge/engine.ts";
  import { host } from "../../bridge/host.ts";
  import { runCommand } from "../../shell/commands.ts";
  import type { RequestTab } from "../../shell/tabs.ts";
  import Button from "../../ui/Button.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import Lazy from "../../ui/Lazy.svelte";
  import type { Loader } from "../../ui/lazy.ts";
  import { showMenu } from "../../ui/menu.ts";
  import { pull } from "../../ui/pull.svelte.ts";
  import TabList from "../../ui/TabList.svelte";
  import CodeView from "../editor/CodeView.svelte";
  import { changePreferences, preferences } from "../../state/preferences.ts";
  import Changes from "./Changes.svelte";
  import { formatCount } from "./format.ts";
  import LargeMessage from "./LargeMessage.svelte";
  import { copyMessage, saveMessage } from "./saving.ts";
  import { changeView, printing, viewOf, type CallView } from "./views.ts";

  const { tab, call, index }: { tab: RequestTab; call: CallState; index: number } = $props();

  /** While it shows the newest message of a running stream, it changes no more often than this. */
  const LIVE_MS = 250;
  const loadWire: Loader<{ id: string; index: number }> = () =>
    import("../decoder/MessageWire.svelte");

  const view = $derived(viewOf(tab.id));
  const single = $derived(call.kind === "unary");
  const tabs = $derived([
    { id: "json", title: "JSON" },
    ...(single ? [] : [{ id: "changes", title: "Changes" }]),
    { id: "wire", title: "Wire" },
  ]);
  const shown = $derived(single && view.detail === "changes" ? "json" : view.detail);

  const detail = pull(
    () => ({ id: call.id, index, view: printing.state }),
    (message) => engine.calls.detail(message),
    () => (!single && !call.outcome && view.selected === undefined ? LIVE_MS : 0),
  );
  const message = $derived(detail.input);
  const fault = $derived(detail.value?.fault ?? detail.error);
  const facts = $derived(
    detail.value &&
      [
        !single && `#${formatCount(detail.value.index + 1)}`,
        detail.value.typeName,
        formatBytes(detail.value.bytes),
      ]
        .filter(Boolean)
        .join(" · "),
  );

  function openMenu(event: MouseEvent & { currentTarget: Element }): void {
    const { emitDefaults, protoNames } = printing.state;
    const at = message?.index ?? index;
    const saveBytes = { label: "Save the bytes…", run: () => saveMessage(call, at, "bytes") };
    showMenu(
      [
        {
          label: "Show default values",
          checked: emitDefaults,
          run: () => changePreferences({ emitDefaults: !emitDefaults }),
        },
        {
          label: "Field names as in the .proto",
          checked: protoNames,
          run: () => changePreferences({ protoNames: !protoNames }),
        },
        {
          label: "Word wrap",
          checked: preferences.state.wordWrap ?? false,
          run: () => runCommand("view.wordWrap"),
        },
        "separator",
        { label: "Save as JSON…", run: () => saveMessage(call, at, "json") },
        ...(host.restricted ? [] : [saveBytes]),
      ],
      event.currentTarget,
    );
  }
</script>

<TabList
  label="Message views"
  {tabs}
  selected={shown}
  onSelect={(id) => changeView(tab.id, { detail: id as CallView["detail"] })}
>
  <span class="muted truncate facts" title={facts}>{facts}</span>
  <IconButton
    icon={Copy}
    label="Copy the message"
    onclick={() => copyMessage(call, message?.index ?? index)}
  />
  <IconButton icon={Ellipsis} label="Message options" aria-haspopup="menu" onclick={openMenu} />
</TabList>

<!-- The reply to the call before must not pass for this one's. -->
<div class={["fill", { stale: message?.id !== call.id }]}>
  {#if message && shown === "wire"}
    <Lazy load={loadWire} props={{ id: message.id, index: message.index }} />
  {:else if fault}
    <div class="sheet">
      <ErrorCard error={fault}>
        <Button onclick={() => changeView(tab.id, { detail: "wire" })}>Show the bytes</Button>
      </ErrorCard>
    </div>
  {:else if message && shown === "changes"}
    <Changes {message} />
  {:else if message && detail.value?.partial}
    {#key message}<LargeMessage {message} start={detail.value.text} />{/key}
  {:else}
    <CodeView label="Message" language="json" text={detail.value?.text ?? ""} />
  {/if}
</div>

<style>
  .facts {
    margin-right: 0.4rem;
    font-variant-numeric: tabular-nums;
  }
</style>
