<script lang="ts">
  import Save from "@lucide/svelte/icons/save";
  import { COMMANDS } from "#main/engine/commands.ts";
  import { runCommand } from "../../shell/commands.ts";
  import { editsDefaults, isUnsaved, type RequestTab } from "../../shell/tabs.ts";
  import { onDisk } from "../../state/workspace.ts";
  import Button from "../../ui/Button.svelte";
  import { shortcutLabel } from "../../ui/keys.ts";

  const { tab }: { tab: RequestTab } = $props();

  const isSaved = $derived(
    tab.saved !== undefined && !isUnsaved(tab) && onDisk.state[tab.id]?.type !== "missing",
  );
  const keys = shortcutLabel(COMMANDS["request.save"].shortcut ?? "");
</script>

<Button
  variant={editsDefaults(tab) ? "primary" : "default"}
  icon={Save}
  title={isSaved ? "Saved" : `Save (${keys})`}
  unavailable={isSaved}
  onclick={() => runCommand("request.save")}
>
  <span>Save</span>
</Button>

<style>
  @media (max-width: 1100px) {
    span {
      position: absolute;
      width: 1px;
      overflow: hidden;
      clip-path: inset(50%);
    }
  }
</style>
