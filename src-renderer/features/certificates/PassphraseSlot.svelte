<script lang="ts">
  import Lazy from "../../ui/Lazy.svelte";
  import { passphrases } from "./passphrase.ts";

  const load = (): Promise<typeof import("./PassphraseDialog.svelte")> =>
    import("./PassphraseDialog.svelte");
</script>

{#each passphrases.state.waiting.slice(0, 1) as question (question)}
  <Lazy {load} props={{ question }} />
{/each}
