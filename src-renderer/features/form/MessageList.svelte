<script lang="ts">
  import SendIcon from "@lucide/svelte/icons/send-horizontal";
  import { appendRoot, insertEntry, swapEntries } from "#main/core/codec/body/syntax/edit.ts";
  import { streamMessages } from "#main/core/codec/body/syntax/parse.ts";
  import type { Node, Tree } from "#main/core/codec/body/syntax/tree.ts";
  import { engine } from "../../bridge/engine.ts";
  import Button from "../../ui/Button.svelte";
  import { inPlace } from "../editor/actions.ts";
  import { canSend, send } from "../../state/calls.ts";
  import { getForm, type Spot } from "./form.ts";
  import RootMessage from "./RootMessage.svelte";
  import Rows from "./Rows.svelte";
  import { itemSpot, rootSpot, sourceOf } from "./spot.ts";

  const { tabId, tree, typeName }: { tabId: string; tree: Tree; typeName: string } = $props();

  const form = getForm();
  const messages = $derived(streamMessages(tree, typeName));

  function spotAt(index: number): Spot {
    const node = messages[index] as Node;
    const root = tree.roots.findLast(({ start }) => start <= node.start);
    if (root === node || root?.kind !== "array") return rootSpot(form, node, index);
    return itemSpot(form, root, root.items.indexOf(node), [index]);
  }

  /** A new message is a copy of the last one, since a stream's messages are mostly alike. */
  async function add(): Promise<void> {
    const last = messages.at(-1);
    const json = last
      ? sourceOf(form, last)
      : await engine.editor.starter({ request: form.request });
    const root = tree.roots.at(-1);
    const isInList = root?.kind === "array" && root !== last;
    form.apply(isInList ? insertEntry(form.text, root, json) : appendRoot(form.text, json));
  }
</script>

<Rows
  count={messages.length}
  noun="message"
  framed
  onAdd={add}
  onRemove={(index) => spotAt(index).remove()}
  onSwap={(a, b) => form.apply(swapEntries(form.text, messages[a] as Node, messages[b] as Node))}
>
  {#snippet head(index)}
    <h3>Message {index + 1}</h3>
    <Button
      variant="link"
      icon={SendIcon}
      disabled={!canSend(tabId)}
      onclick={() => send(tabId, inPlace(form.text, messages[index] as Node))}
    >
      Send this
    </Button>
  {/snippet}
  {#snippet row(index)}
    <RootMessage spot={spotAt(index)} {typeName} />
  {/snippet}
</Rows>
