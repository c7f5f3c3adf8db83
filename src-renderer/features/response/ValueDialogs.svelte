<script lang="ts">
  import { engine } from "../../bridge/engine.ts";
  import Button from "../../ui/Button.svelte";
  import Dialog from "../../ui/Dialog.svelte";
  import { query } from "../../ui/query.svelte.ts";
  import SearchList from "../palette/SearchList.svelte";
  import { chooseReading } from "./choices.ts";
  import { valueDialogs } from "./value-menu.ts";

  const { typeFor, picture } = $derived(valueDialogs.state);
  let search = $state("");
  const found = query(
    (signal) =>
      typeFor &&
      engine.editor.messageNames({ request: typeFor.request, query: search }, { signal }),
  );

  function close(): void {
    search = "";
    valueDialogs.setState({}, true);
  }

  async function choose(message: string): Promise<void> {
    const field = typeFor?.field;
    close();
    if (field) await chooseReading(field, { message });
  }
</script>

{#if typeFor}
  <Dialog bare title="Read the bytes as a message" onClose={close}>
    <SearchList
      label="Search types"
      placeholder="The type of the message in {typeFor.field}"
      bind:search
      busy={found.loading}
      empty={found.error?.message}
      results={(found.value ?? []).map((name) => ({
        id: name,
        title: name,
        run: () => choose(name),
      }))}
    />
  </Dialog>
{:else if picture}
  <Dialog title={picture.name} width="48rem" onClose={close}>
    <img src={picture.url} alt="The picture in {picture.name}" />
    {#snippet actions()}<Button onclick={close}>Close</Button>{/snippet}
  </Dialog>
{/if}

<style>
  img {
    align-self: center;
    max-width: 100%;
    max-height: 60vh;
  }
</style>
