<script lang="ts">
  import Lazy from "../../ui/Lazy.svelte";
  import { dialogs } from "./dialogs.ts";
</script>

{#each dialogs.state.open ? [dialogs.state.open] : [] as dialog (dialog)}
  <Lazy load={dialog.load} props={dialog.props} />
{/each}
