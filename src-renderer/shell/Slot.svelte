<script lang="ts">
  import type { Component } from "svelte";
  import { paint } from "../ui/first-paint.ts";
  import type { RequestSlot, WindowSlot } from "./feature.ts";
  import { gathered } from "./registry.ts";
  import type { RequestTab } from "./tabs.ts";

  type Props = { name: WindowSlot; tab?: undefined } | { name: RequestSlot; tab: RequestTab };

  const { name, tab }: Props = $props();
  const entries = $derived(
    name === "address" || name === "request-actions" || paint.state.done
      ? gathered("slots").filter(({ slot }) => slot === name)
      : [],
  );
</script>

{#each entries as entry (entry)}
  {@const View = entry.component as Component<{ tab?: RequestTab }>}
  <View {tab} />
{/each}
