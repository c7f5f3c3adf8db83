<script lang="ts">
  import Columns from "@lucide/svelte/icons/columns-2";
  import Rows from "@lucide/svelte/icons/rows-2";
  import { runCommand } from "../../shell/commands.ts";
  import { preferences } from "../../state/preferences.ts";
  import IconButton from "../../ui/IconButton.svelte";

  const stacked = $derived(preferences.state.stacked ?? false);
</script>

<IconButton
  icon={stacked ? Columns : Rows}
  label={stacked ? "Side-by-side layout" : "Stacked layout"}
  onclick={() => runCommand("view.stacked")}
/>
