<script lang="ts">
  import Braces from "@lucide/svelte/icons/braces";
  import WrapText from "@lucide/svelte/icons/text-wrap";
  import { untrack } from "svelte";
  import { applyEdits } from "#main/core/codec/body/syntax/edit.ts";
  import type { Edit, Fault } from "#main/core/codec/body/syntax/tree.ts";
  import { sendsStream } from "#main/core/transport/call.ts";
  import { runCommand } from "../../shell/commands.ts";
  import { type RequestTab, updateSpec } from "../../shell/tabs.ts";
  import Button from "../../ui/Button.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import { query } from "../../ui/query.svelte.ts";
  import { canSend } from "../../state/calls.ts";
  import { preferences } from "../../state/preferences.ts";
  import BodyActions from "./BodyActions.svelte";
  import { canFormat, formatOf } from "./formats.ts";
  import FaultSummary from "./FaultSummary.svelte";
  import { watchFaults } from "./faults.svelte.ts";
  import { loadMonaco } from "./monaco.ts";
  import { wanted } from "./reveal.ts";

  const { tab }: { tab: RequestTab } = $props();

  const LOOKS = {
    json: { language: "json", placeholder: "A message as JSON. Ctrl+Space lists its fields." },
    text: { language: "textproto", placeholder: "A message in text format." },
    raw: { language: "json", placeholder: 'Hex, base64, or JSON by field number: {"1": "text"}' },
  };

  const tabId = untrack(() => tab.id);
  const body = $derived(tab.spec.body ?? "");
  const format = $derived(formatOf(tab.spec));
  /** Completion sends the whole body, so in a large one it waits for a quote or for Ctrl+Space. */
  const isLarge = $derived(body.length > 100_000);
  const loading = query(() => loadMonaco().then(() => import("./body-editor.ts")));
  const api = $derived(loading.value);
  const shown = $derived(
    api?.openDocument(
      tabId,
      untrack(() => body),
    ),
  );
  let text = $state("");
  const checked = watchFaults(
    () => tab,
    () => (shown ? text : body),
  );

  function mount(host: HTMLElement): (() => void) | undefined {
    if (!api || !shown) return undefined;
    const [{ bodyEditor, element }, own] = [api, shown];
    host.append(element);
    bodyEditor.setModel(own.model);
    bodyEditor.layout();
    bodyEditor.restoreViewState(own.view ?? null);
    return () => {
      if (bodyEditor.getModel() !== own.model) return;
      own.view = bodyEditor.saveViewState();
      bodyEditor.setModel(null);
    };
  }

  function reveal({ start, end }: Pick<Fault, "start" | "end">): void {
    if (!api || !shown) return;
    const range = api.rangeOf(shown.model, { start, end });
    api.bodyEditor.setSelection(range);
    api.bodyEditor.revealRangeInCenterIfOutsideViewport(range);
    api.bodyEditor.focus();
  }

  function fix(edits: Edit[]): void {
    updateSpec(tabId, { body: applyEdits(text, edits) });
    api?.bodyEditor.focus();
  }

  $effect(() => {
    if (!api || !shown) return;
    api.follow(shown, body);
    text = shown.text;
  });
  $effect(() => {
    if (!api || !shown) return;
    api.editor.setModelLanguage(shown.model, LOOKS[format].language);
    const quickSuggestions = !isLarge && { other: true, strings: true, comments: false };
    api.bodyEditor.updateOptions({ placeholder: LOOKS[format].placeholder, quickSuggestions });
  });
  $effect(() => {
    api?.bodyEditor.updateOptions({ wordWrap: preferences.state.wordWrap ? "on" : "off" });
  });
  $effect(() => {
    if (!api || !shown || !checked.value) return;
    api.mark(shown, checked.value);
    api.showDecoded(shown, checked.value);
  });
  $effect(() => {
    const { span } = wanted.state;
    if (!span || !shown) return;
    reveal(span);
    wanted.setState({ span: undefined });
  });
</script>

<div class="editor" {@attach mount}>
  {#if loading.error}
    <textarea
      class="mono"
      aria-label="Request body"
      spellcheck="false"
      bind:value={() => body, (typed) => updateSpec(tabId, { body: typed })}></textarea>
  {:else if !api}
    <pre>{body.slice(0, 20_000)}</pre>
  {/if}
</div>
<FaultSummary
  checked={checked.value}
  onReveal={reveal}
  onFix={text === checked.value?.text ? fix : undefined}
/>
<div class="line foot">
  <span class="grow"></span>
  {#if tab.callKind && sendsStream(tab.callKind)}
    <Button
      variant="link"
      style="margin-right: 0.5rem"
      disabled={!canSend(tabId)}
      title="Send only the message that the cursor is in"
      onclick={() => api?.sendAtCursor()}
    >
      Send one
    </Button>
  {/if}
  <BodyActions {tab} />
  <IconButton
    icon={WrapText}
    label="Word wrap"
    pressed={preferences.state.wordWrap ?? false}
    onclick={() => runCommand("view.wordWrap")}
  />
  <IconButton
    icon={Braces}
    label="Format the body"
    disabled={!canFormat(tab)}
    onclick={() => runCommand("request.format")}
  />
</div>

<style>
  .editor {
    position: relative;
    flex: 1;
    min-height: 0;
  }
  .editor > :global(*) {
    position: absolute;
    inset: 0;
  }
  pre,
  textarea {
    width: 100%;
    padding: 10px 0 10px 43px;
    overflow: hidden;
    border: 0;
    background: none;
    line-height: 1.6;
    resize: none;
  }
  textarea {
    overflow: auto;
  }
  .foot {
    flex: none;
    gap: 0.2rem;
    padding: 0.2rem 0.5rem 0.2rem 1rem;
    border-top: 1px solid var(--border);
    container-type: inline-size;
  }
</style>
