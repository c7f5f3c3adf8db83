<script lang="ts">
  import { tick } from "svelte";
  import Dialog from "../../ui/Dialog.svelte";
  import { query } from "../../ui/query.svelte.ts";
  import type { Result } from "./result.ts";
  import SearchList from "./SearchList.svelte";
  import { commandResults, ranked, requestResults, symbolResults } from "./sources.ts";

  const { onClose }: { onClose: () => void } = $props();

  let typed = $state("");
  const wantsCommands = $derived(typed.startsWith(">"));
  const search = $derived(typed.replace(/^>/, "").trim());
  const symbols = query((signal) => (wantsCommands ? undefined : symbolResults(search, signal)));
  const commands = $derived(commandResults());
  const requests = $derived(requestResults());
  const results = $derived(
    ranked(search, wantsCommands ? commands : [...requests, ...(symbols.value ?? []), ...commands]),
  );

  /** The dialog gives the focus back first, so that a command can move it on. */
  async function choose({ run }: Result): Promise<void> {
    onClose();
    await tick();
    await run();
  }
</script>

<Dialog bare title="Palette" width="44rem" {onClose}>
  <SearchList
    label="Go to anything"
    placeholder="A method, request, type or command. > for commands alone"
    bind:search={typed}
    busy={symbols.loading}
    results={results.map((result) => ({ ...result, run: () => choose(result) }))}
  />
</Dialog>
