<script lang="ts">
  import { COMMANDS, type CommandInfo } from "#main/engine/commands.ts";
  import { gathered } from "../../shell/registry.ts";
  import { shortcutLabel } from "../../ui/keys.ts";

  const installed = gathered("commands").map(({ id }): string => id);

  /** The window's own come from its table of commands. The others belong to a control. */
  const GROUPS: Record<string, CommandInfo[]> = {
    Anywhere: Object.entries(COMMANDS)
      .filter(([id, { shortcut }]) => shortcut && installed.includes(id))
      .map(([, command]) => command),
    "In the editor": [
      { title: "Leave the editor", shortcut: "Escape, then Tab" },
      { title: "List what fits here", shortcut: "Ctrl+Space" },
      { title: "Quick fix", shortcut: "Mod+." },
      { title: "Next fault", shortcut: "F8" },
      { title: "Show the field in the schema", shortcut: "F12" },
      { title: "Find", shortcut: "Mod+F" },
      { title: "Comment out", shortcut: "Mod+/" },
    ],
    "In the workspace's tree": [
      { title: "Rename", shortcut: "F2" },
      { title: "Move up", shortcut: "Alt+Up" },
      { title: "Move down", shortcut: "Alt+Down" },
      { title: "Delete", shortcut: "Delete" },
      { title: "Restore what was deleted", shortcut: "Mod+Z" },
    ],
  };
</script>

<h2>Keyboard shortcuts</h2>
<p>Trees, lists and tab strips move with the arrow keys. The menu key opens a row's menu.</p>
{#each Object.entries(GROUPS) as [name, commands] (name)}
  <h3>{name}</h3>
  <table aria-label={name}>
    <tbody>
      {#each commands as { title, shortcut = "" } (title)}
        <tr><td>{title}</td><td><kbd>{shortcutLabel(shortcut)}</kbd></td></tr>
      {/each}
    </tbody>
  </table>
{/each}

<style>
  td:first-child {
    width: 20rem;
  }
  kbd {
    font: inherit;
    font-weight: 550;
  }
</style>
