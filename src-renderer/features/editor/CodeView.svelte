<script lang="ts">
  import type { editor } from "monaco-editor/editor";
  import { untrack } from "svelte";
  import type { Span } from "#main/core/codec/body/syntax/tree.ts";
  import type { ShownText } from "#main/engine/calls/state.ts";
  import { preferences } from "#renderer/state/preferences.ts";
  import { query } from "#renderer/ui/query.svelte.ts";
  import type { CodeLanguage } from "./grammars.ts";
  import { type ItemsAt, ownItems } from "./menu-items.ts";
  import { loadMonaco } from "./monaco.ts";
  import { copiedSpan, drawNotes } from "./notes.ts";

  interface Props {
    text: string;
    language: CodeLanguage;
    label: string;
    /** Wraps long lines whatever the user prefers. */
    wrap?: boolean;
    /** The readings and pictures of the text's bytes. */
    beside?: Omit<ShownText, "text">;
    /** Menu items for the value under the pointer or the cursor. */
    itemsAt?: ItemsAt;
    /** True means that it writes the clipboard itself. */
    onCopy?: (span: Span) => boolean;
  }

  const { text, language, label, wrap = false, beside, itemsAt, onCopy }: Props = $props();

  const FIRST_SCREEN = 20_000;
  const FEW_LINES = 500;
  const monaco = query(loadMonaco);
  let view = $state.raw<editor.IStandaloneCodeEditor>();

  function mount(element: HTMLElement): (() => void) | undefined {
    const api = monaco.value;
    if (!api) return undefined;
    const created = untrack(() =>
      api.createEditor(element, {
        value: text,
        language,
        readOnly: true,
        domReadOnly: true,
        renderLineHighlight: "none",
        showFoldingControls: "always",
        tabFocusMode: true,
      }),
    );
    view = created;
    return () => created.dispose();
  }

  /** Changes only the lines that differ, which is quicker to draw and keeps what is folded. */
  function editLines(model: editor.ITextModel, lines: string[]): void {
    const edits = lines.flatMap((line, at) => {
      const [startLineNumber, endLineNumber] = [at + 1, at + 1];
      const endColumn = model.getLineMaxColumn(at + 1);
      const range = { startLineNumber, startColumn: 1, endLineNumber, endColumn };
      return line === model.getLineContent(at + 1) ? [] : { range, text: line.replace(/\r$/, "") };
    });
    model.applyEdits(edits);
  }

  function oncopycapture(event: ClipboardEvent): void {
    const span = view?.hasTextFocus() ? copiedSpan(view) : undefined;
    if (!span || !onCopy?.(span)) return;
    event.preventDefault();
    event.stopPropagation();
  }

  /** Opens the search box. */
  export function find(): void {
    view?.focus();
    void view?.getAction("actions.find")?.run();
  }

  $effect(() => {
    const wordWrap = wrap || preferences.state.wordWrap ? "on" : "off";
    view?.updateOptions({ ariaLabel: label, wordWrap });
  });
  $effect(() => {
    const model = view?.getModel();
    if (model) monaco.value?.editor.setModelLanguage(model, language);
  });
  $effect(() => {
    if (!view || view.getValue() === text) return;
    // A stream's messages are alike, so the reader's place is worth keeping from one to the next.
    const place = { scrollTop: view.getScrollTop(), scrollLeft: view.getScrollLeft() };
    const model = view.getModel();
    const lines = text.split("\n");
    if (model?.getLineCount() === lines.length && lines.length <= FEW_LINES)
      editLines(model, lines);
    else view.setValue(text);
    view.setScrollPosition(place);
    // Left to its own frame, the editor would show the last text beside the new one's heading.
    view.render();
  });
  $effect(() => (view && beside ? drawNotes(view, beside) : undefined));
  $effect(() => {
    if (view && itemsAt) ownItems.set(view, itemsAt);
  });
</script>

<div class="code-view" {oncopycapture}>
  <!-- The text can be read at once, and still can if the editor fails to load. -->
  {#if !view}<pre>{monaco.error ? text : text.slice(0, FIRST_SCREEN)}</pre>{/if}
  <div hidden={!monaco.value} {@attach mount}></div>
</div>

<style>
  .code-view {
    position: relative;
    flex: 1;
    min-width: 0;
    min-height: 0;
  }

  .code-view > * {
    position: absolute;
    inset: 0;
  }

  .code-view :global(.view-lines .reading) {
    color: var(--syntax-keyword);
  }

  .code-view :global(.picture) {
    font: var(--code-size) var(--font-mono);
  }

  .code-view :global(.picture img) {
    display: block;
    max-width: 32rem;
    max-height: calc(100% - 8px);
    margin-top: 4px;
    outline: 1px solid var(--border);
  }

  pre {
    padding: 10px 0 10px 43px;
    overflow: auto;
    line-height: 1.6;
  }
</style>
