<script lang="ts">
  import SendIcon from "@lucide/svelte/icons/send-horizontal";
  import { COMMANDS, type CommandId } from "#main/engine/commands.ts";
  import { runCommand } from "../../shell/commands.ts";
  import type { RequestTab } from "../../shell/tabs.ts";
  import Button from "../../ui/Button.svelte";
  import { shortcutLabel } from "../../ui/keys.ts";
  import { callOf, canSend } from "../../state/calls.ts";

  const { tab }: { tab: RequestTab } = $props();

  /** A quick call must not make the bar jump. */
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

<Button
  variant="primary"
  icon={SendIcon}
  disabled={lasting && !canSend(tab.id)}
  {...acts("request.send")}
>
  Send
</Button>
{#if sending}<Button {...acts("request.finish")}>Finish</Button>{/if}
{#if lasting}<Button variant="danger" {...acts("request.cancel")}>Cancel</Button>{/if}
