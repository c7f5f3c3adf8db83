<script lang="ts">
  import { untrack } from "svelte";
  import { formatPlace } from "#main/core/errors.ts";
  import { query } from "../../ui/query.svelte.ts";
  import CodeView from "../editor/CodeView.svelte";
  import { loadMonaco } from "../editor/monaco.ts";
  import { edits } from "./edits.ts";

  interface Props {
    /** Names the draft. Build the editor anew for another. */
    draftKey: string;
    /** What it starts with. It is not read again, since the user's own text stays as typed. */
    text: string;
    onEdit: (text: string) => void;
  }

  const { draftKey, text, onEdit }: Props = $props();

  const monaco = query(loadMonaco);
  const error = $derived(edits.state.drafts[draftKey]?.error);

  function mount(element: HTMLElement): () => void {
    return untrack(() => {
      const value = edits.state.drafts[draftKey]?.text ?? text;
      const editor = monaco.value?.createEditor(element, {
        value,
        language: "json",
        ariaLabel: "Message as JSON",
        tabSize: 2,
        tabFocusMode: true,
      });
      editor?.onDidChangeModelContent(() => onEdit(editor.getValue()));
      return () => editor?.dispose();
    });
  }
</script>

{#if monaco.value}
  <div class="fill editor"><div {@attach mount}></div></div>
{:else}
  <CodeView label="Message as JSON" language="json" {text} />
{/if}
{#if error}
  <p class="fault" role="alert">
    {[error.place && `At ${formatPlace(error.place)}:`, error.message, error.fix]
      .filter(Boolean)
      .join(" ")}
  </p>
{/if}

<style>
  .editor {
    position: relative;
  }
  .editor > div {
    position: absolute;
    inset: 0;
  }
  .fault {
    padding: 0.4rem 1rem;
    background: var(--danger-soft);
    color: var(--danger);
    overflow-wrap: anywhere;
  }
</style>
