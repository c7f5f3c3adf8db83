<script lang="ts">
  import { COMMANDS } from "#main/engine/commands.ts";
  import { shortcutLabel } from "../ui/keys.ts";
  import { runCommand } from "./commands.ts";
  import Slot from "./Slot.svelte";
</script>

<footer class="line muted">
  <Slot name="status" />
  <span class="grow"></span>
  <button type="button" onclick={() => runCommand("view.palette")}>
    {shortcutLabel(COMMANDS["view.palette"].shortcut ?? "")} Go to anything
  </button>
</footer>

<style>
  footer {
    flex: none;
    gap: 1.2rem;
    height: 2rem;
    padding: 0 0.9rem;
    border-top: 1px solid var(--border);
    background: var(--surface-sunken);
    font-size: var(--small);
    white-space: nowrap;
  }
  footer :global(button:focus-visible) {
    outline-offset: 1px;
  }
  footer :global(button:hover) {
    color: var(--text);
  }
</style>
