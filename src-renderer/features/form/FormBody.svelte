<script lang="ts">
  import Undo from "@lucide/svelte/icons/undo-2";
  import { untrack } from "svelte";
  import type { PlacedFault } from "#main/core/codec/body/assist/check.ts";
  import type { MessageShape } from "#main/core/codec/body/assist/shape.ts";
  import { applyEdits } from "#main/core/codec/body/syntax/edit.ts";
  import { streamMessages } from "#main/core/codec/body/syntax/parse.ts";
  import type { Tree } from "#main/core/codec/body/syntax/tree.ts";
  import { engine } from "../../bridge/engine.ts";
  import { findRequest, type RequestTab, updateSpec } from "../../shell/tabs.ts";
  import IconButton from "../../ui/IconButton.svelte";
  import { isShortcut } from "../../ui/keys.ts";
  import { withBody } from "../editor/body.ts";
  import BodyActions from "../editor/BodyActions.svelte";
  import { watchFaults } from "../editor/faults.svelte.ts";
  import FaultSummary from "../editor/FaultSummary.svelte";
  import { revealInBody } from "../editor/reveal.ts";
  import { type Form, setForm } from "./form.ts";
  import MessageList from "./MessageList.svelte";
  import RootMessage from "./RootMessage.svelte";
  import { rootSpot } from "./spot.ts";
  import ValueInput from "./ValueInput.svelte";

  interface Props {
    tab: RequestTab;
    tree: Tree;
    described: Awaited<ReturnType<typeof engine.editor.form>>;
  }

  const { tab, tree, described }: Props = $props();

  const MOST_UNDONE = 50;
  const text = $derived(tab.spec.body ?? "");
  const checked = watchFaults(
    () => tab,
    () => text,
  );
  const faults = $derived.by(() => {
    const byPath: Record<string, PlacedFault[]> = {};
    for (const fault of checked.value?.faults ?? [])
      (byPath[JSON.stringify(fault.path)] ??= []).push(fault);
    return byPath;
  });

  let shapes = $derived<Record<string, MessageShape | null>>(described.shapes);
  const asked = $derived(new Set(Object.keys(described.shapes)));

  async function load(typeName: string): Promise<void> {
    const before = asked.add(typeName);
    const found = await engine.editor.shapes({ request: form.request, typeName }).catch(() => ({}));
    if (before === asked) shapes = { [typeName]: null, ...found, ...shapes };
  }

  /** The texts before the latest edits, and the text that those led to. */
  let history = $state.raw<{ before: string[]; after: string; typingAt?: string }>({
    before: [],
    after: untrack(() => text),
  });
  // A change from outside the form, such as Clear, is one more step.
  $effect.pre(() => {
    const { before, after } = history;
    if (after !== text) history = { before: [...before, after].slice(-MOST_UNDONE), after: text };
  });
  const undoable = $derived(history.before);

  function undo(): void {
    const body = undoable.at(-1);
    if (body === undefined) return;
    history = { before: undoable.slice(0, -1), after: body };
    updateSpec(tab.id, { body });
  }

  const form: Form = setForm({
    Input: ValueInput,
    get text() {
      return text;
    },
    get request() {
      return untrack(() => withBody(tab, undefined));
    },
    get output() {
      return described.output;
    },
    get isChecked() {
      return checked.value?.text === text;
    },
    apply(edits, path) {
      if ((findRequest(tab.id)?.spec.body ?? "") !== text) return;
      const [body, typingAt] = [applyEdits(text, edits), path && JSON.stringify(path)];
      const goesOn = typingAt !== undefined && typingAt === history.typingAt && undoable.length > 0;
      history = {
        before: goesOn ? undoable : [...undoable, text].slice(-MOST_UNDONE),
        after: body,
        typingAt,
      };
      updateSpec(tab.id, { body });
    },
    shapeOf(typeName) {
      if (!asked.has(typeName)) void load(typeName);
      return Object.hasOwn(shapes, typeName) ? shapes[typeName] : undefined;
    },
    faultsAt: (path) => faults[JSON.stringify(path)] ?? [],
  });

  function onkeydown(event: KeyboardEvent): void {
    if (!isShortcut(event, "Mod+Z")) return;
    event.preventDefault();
    undo();
  }
</script>

<!-- svelte-ignore a11y_no_static_element_interactions -->
<div class="sheet" tabindex="-1" {onkeydown}>
  {#if described.stream || streamMessages(tree, described.input).length > 1}
    <MessageList tabId={tab.id} {tree} typeName={described.input} />
  {:else}
    <RootMessage spot={rootSpot(form, tree.roots[0], 0)} typeName={described.input} />
  {/if}
</div>
<div class="line foot">
  <FaultSummary checked={checked.value} onReveal={(fault) => revealInBody(tab, fault)} />
  <BodyActions {tab} />
  <IconButton icon={Undo} label="Undo" disabled={undoable.length === 0} onclick={undo} />
</div>

<style>
  .sheet {
    position: relative;
    outline: 0;
  }
  .foot {
    flex: none;
    gap: 0.2rem;
    padding: 0.2rem 0.5rem 0.2rem 1rem;
    container-type: inline-size;
    border-top: 1px solid var(--border);
  }
</style>
