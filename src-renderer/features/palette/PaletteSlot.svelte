<script lang="ts">
  import Lazy from "../../ui/Lazy.svelte";
  import type { Loader } from "../../ui/lazy.ts";
  import { palette } from "./state.ts";

  const load: Loader = () => import("./Palette.svelte");
</script>

{#if palette.state.isOpen}<Lazy {load} props={{}} />{/if}
