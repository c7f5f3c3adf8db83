<script lang="ts">
  import { socketState, type Picking } from "../../bridge/socket-state.ts";
  import Lazy from "../../ui/Lazy.svelte";
  import type { Loader } from "../../ui/lazy.ts";

  const load: Loader<Picking> = () => import("./FilePicker.svelte");
  let open = $state.raw<Picking[]>([]);

  $effect(() => socketState.subscribe(({ picking }) => (open = picking ? [picking] : [])));
</script>

{#each open as picking (picking)}
  <Lazy {load} props={picking} />
{/each}
