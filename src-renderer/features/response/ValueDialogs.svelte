<script lang="ts">
  import Button from "../../ui/Button.svelte";
  import Dialog from "../../ui/Dialog.svelte";
  import TypeSearch from "../palette/TypeSearch.svelte";
  import { chooseReading } from "./choices.ts";
  import { valueDialogs } from "./value-menu.ts";

  const { typeFor, picture } = $derived(valueDialogs.state);

  const close = (): void => valueDialogs.setState({}, true);

  async function choose(message: string): Promise<void> {
    const field = typeFor?.field;
    close();
    if (field) await chooseReading(field, { message });
  }
</script>

{#if typeFor}
  <Dialog bare title="Read the bytes as a message" onClose={close}>
    <TypeSearch
      request={typeFor.request}
      placeholder="The type of the message in {typeFor.field}"
      onChoose={choose}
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
