<script lang="ts">
  import SendIcon from "@lucide/svelte/icons/send-horizontal";
  import { sendsStream } from "#main/core/transport/call.ts";
  import { COMMANDS, type CommandId } from "#main/engine/commands.ts";
  import { runCommand } from "../../shell/commands.ts";
  import type { RequestTab } from "../../shell/tabs.ts";
  import { callOf, canSend } from "../../state/calls.ts";
  import Button from "../../ui/Button.svelte";
  import { shortcutLabel } from "../../ui/keys.ts";

  const { tab }: { tab: RequestTab } = $props();

  /** A quick call must not make the buttons flicker. */
  const QUICK_MS = 300;

  const running = $derived(callOf(tab.id)?.running ?? false);
  const sending = $derived(running && !!callOf(tab.id)?.state?.sending);
  const streams = $derived((callOf(tab.id)?.state?.kind ?? "unary") !== "unary");
  let slow = $state(false);

  $effect(() => {
    slow = false;
    if (!running) return;
    const timer = setTimeout(() => (slow = true), QUICK_MS);
    return () => clearTimeout(timer);
  });

  const acts = (id: CommandId): { title: string; onclick: () => void } => ({
    title: shortcutLabel(COMMANDS[id].shortcut ?? ""),
    onclick: () => runCommand(id),
  });
  const lasting = $derived(running && (streams || slow));
</script>

<!-- Finish comes first, so that Send and Cancel have one place for every kind of method. -->
{#if sending || (tab.callKind && sendsStream(tab.callKind))}
  <Button unavailable={!sending} {...acts("request.finish")}>Finish</Button>
{/if}
<Button
  variant="primary"
  icon={SendIcon}
  unavailable={lasting && !canSend(tab.id)}
  {...acts("request.send")}
>
  Send
</Button>
<Button variant={lasting ? "danger" : "default"} unavailable={!lasting} {...acts("request.cancel")}>
  Cancel
</Button>
