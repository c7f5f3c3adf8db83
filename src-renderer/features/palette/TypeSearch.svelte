<script lang="ts">
  import type { TabRequest } from "#main/engine/request.ts";
  import { engine } from "../../bridge/engine.ts";
  import { query } from "../../ui/query.svelte.ts";
  import SearchList from "./SearchList.svelte";

  interface Props {
    /** The message types of its schema are searched. */
    request: TabRequest;
    placeholder?: string;
    onChoose: (typeName: string) => unknown;
  }

  const { request, placeholder, onChoose }: Props = $props();

  let search = $state("");
  const found = query((signal) =>
    engine.editor.messageNames({ request, query: search }, { signal }),
  );
  const results = $derived(
    (found.value ?? []).map((id) => ({ id, title: id, run: () => onChoose(id) })),
  );
</script>

<SearchList
  label="Search types"
  {placeholder}
  bind:search
  busy={found.loading}
  empty={found.error?.message}
  {results}
/>
