<script lang="ts">
  import Braces from "@lucide/svelte/icons/braces";
  import Dot from "@lucide/svelte/icons/dot";
  import FileCode from "@lucide/svelte/icons/file-code";
  import List from "@lucide/svelte/icons/list";
  import Minus from "@lucide/svelte/icons/minus";
  import Package from "@lucide/svelte/icons/package";
  import Puzzle from "@lucide/svelte/icons/puzzle";
  import Server from "@lucide/svelte/icons/server";
  import Split from "@lucide/svelte/icons/split";
  import type { SymbolKind } from "#main/core/schema/schema.ts";
  import type { CallKind } from "#main/core/transport/call.ts";
  import KindIcon from "../../ui/KindIcon.svelte";

  const { kind, callKind }: { kind: SymbolKind | "file"; callKind?: CallKind } = $props();

  const GLYPHS = {
    package: Package,
    file: FileCode,
    service: Server,
    message: Braces,
    field: Minus,
    oneof: Split,
    enum: List,
    value: Dot,
    extension: Puzzle,
  };
</script>

{#if kind === "method"}
  <KindIcon kind={callKind} />
{:else}
  {@const Glyph = GLYPHS[kind]}
  <span class="muted" title={kind} aria-hidden="true"><Glyph /></span>
{/if}

<style>
  span {
    display: flex;
  }
</style>
