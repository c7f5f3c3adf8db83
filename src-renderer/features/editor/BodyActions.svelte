<script lang="ts">
  import Eraser from "@lucide/svelte/icons/eraser";
  import ListPlus from "@lucide/svelte/icons/list-plus";
  import type { RequestTab } from "../../shell/tabs.ts";
  import { emptyBody, hasExample } from "../../state/example.ts";
  import { runCommand } from "../../shell/commands.ts";
  import Button from "../../ui/Button.svelte";

  const { tab }: { tab: RequestTab } = $props();
</script>

{#if tab.spec.bodyFormat !== "raw"}
  <Button
    variant="quiet"
    icon={ListPlus}
    title="Fill in everything. What you have typed stays."
    unavailable={!hasExample(tab)}
    onclick={() => runCommand("request.example")}
  >
    <span class="words">Fill in everything</span>
  </Button>
{/if}
<Button
  variant="quiet"
  icon={Eraser}
  title="Clear the body"
  unavailable={(tab.spec.body || emptyBody(tab)) === emptyBody(tab)}
  onclick={() => runCommand("request.clear")}
>
  <span class="words">Clear</span>
</Button>

<style>
  @container (width < 28rem) {
    .words {
      position: absolute;
      clip-path: inset(50%);
    }
  }
</style>
