<script lang="ts">
  import ArrowDownUp from "@lucide/svelte/icons/arrow-down-up";
  import ArrowRight from "@lucide/svelte/icons/arrow-right";
  import ChevronsDown from "@lucide/svelte/icons/chevrons-down";
  import ChevronsUp from "@lucide/svelte/icons/chevrons-up";
  import type { CallKind } from "#main/core/transport/call.ts";

  const { kind = "unary" }: { kind?: CallKind } = $props();

  const LOOKS = {
    unary: { Glyph: ArrowRight, colour: "muted", title: "Unary" },
    "server-stream": { Glyph: ChevronsDown, colour: "accent", title: "Server stream" },
    "client-stream": { Glyph: ChevronsUp, colour: "warning", title: "Client stream" },
    bidi: { Glyph: ArrowDownUp, colour: "ok", title: "Bidirectional stream" },
  };
  const { Glyph, colour, title } = $derived(LOOKS[kind]);
</script>

<span {title} aria-hidden="true" style:color="var(--{colour})"><Glyph /></span>

<style>
  span {
    display: flex;
  }
</style>
