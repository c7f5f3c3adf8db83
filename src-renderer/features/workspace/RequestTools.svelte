<script lang="ts">
  import Ellipsis from "@lucide/svelte/icons/ellipsis";
  import type { RequestTab } from "../../shell/tabs.ts";
  import IconButton from "../../ui/IconButton.svelte";

  const { tab }: { tab: RequestTab } = $props();

  async function open({ currentTarget }: MouseEvent): Promise<void> {
    (await import("./request-menu.ts")).showRequestMenu(tab, currentTarget as Element);
  }
</script>

<IconButton icon={Ellipsis} label="Save, copy and more" aria-haspopup="menu" onclick={open} />
