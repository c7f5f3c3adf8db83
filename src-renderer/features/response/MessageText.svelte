<script lang="ts">
  import type { Span } from "#main/core/codec/body/syntax/tree.ts";
  import type { ShownText, ValueInfo } from "#main/engine/calls/state.ts";
  import type { MenuItem } from "../../ui/menu.ts";
  import { writeClipboard } from "../../ui/toasts.ts";
  import CodeView from "../editor/CodeView.svelte";
  import { valueItems } from "./value-menu.ts";
  import type { ValueSource } from "./value-source.ts";

  interface Props {
    label: string;
    shown: ShownText | undefined;
    source: ValueSource | undefined;
    /** Gives the items that act on the message that is shown at that moment. */
    more?: () => (value: ValueInfo) => MenuItem[];
  }

  const { label, shown, source, more }: Props = $props();

  /** A copy is ProtoJSON, so the readings in a selection stay behind. */
  function onCopy(span: Span): boolean {
    const hasNotes = shown?.notes.some(({ start, end }) => start < span.end && span.start < end);
    if (hasNotes) void source?.excerpt(span).then(writeClipboard);
    return !!hasNotes;
  }
</script>

<CodeView
  {label}
  language="json"
  text={shown?.text ?? ""}
  beside={shown}
  itemsAt={async (offset, at) => (source ? valueItems(source, offset, at, more?.()) : [])}
  {onCopy}
/>
