<script lang="ts">
  import Lazy from "../../ui/Lazy.svelte";
  import type { Loader } from "../../ui/lazy.ts";
  import { palette } from "./state.ts";

  const onClose = (): void => palette.setState({ isOpen: false });
  const load: Loader<{ onClose: () => void }> = () => import("./Palette.svelte");
</script>

{#if palette.state.isOpen}<Lazy {load} props={{ onClose }} />{/if}
