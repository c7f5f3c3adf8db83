<script lang="ts">
  import type { editor } from "monaco-editor/editor";
  import { untrack } from "svelte";
  import { query } from "#renderer/ui/query.svelte.ts";
  import type { CodeLanguage } from "./grammars.ts";
  import { loadMonaco } from "./monaco.ts";

  interface Props {
    text: string;
    language: CodeLanguage;
    label: string;
    wrap?: boolean;
  }

  const { text, language, label, wrap = false }: Props = $props();

  const FIRST_SCREEN = 20_000;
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

  /** Opens the search box. */
  export function find(): void {
    view?.focus();
    void view?.getAction("actions.find")?.run();
  }

  $effect(() => view?.updateOptions({ ariaLabel: label, wordWrap: wrap ? "on" : "off" }));
  $effect(() => {
    const model = view?.getModel();
    if (model) monaco.value?.editor.setModelLanguage(model, language);
  });
  $effect(() => {
    if (!view || view.getValue() === text) return;
    // A stream's messages are alike, so the reader's place is worth keeping from one to the next.
    const place = { scrollTop: view.getScrollTop(), scrollLeft: view.getScrollLeft() };
    view.setValue(text);
    view.setScrollPosition(place);
  });
</script>

<div class="code-view">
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

  pre {
    padding: 10px 0 10px 43px;
    overflow: auto;
    line-height: 1.6;
  }
</style>
