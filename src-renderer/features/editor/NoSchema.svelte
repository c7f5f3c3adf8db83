<script lang="ts">
  import Button from "../../ui/Button.svelte";
  import EmptyState from "../../ui/EmptyState.svelte";
  import Loading from "../../ui/Loading.svelte";
  import { activeSchema, cancelLoad, needSchema } from "../../state/schema.ts";

  const { status, error } = $derived(activeSchema.state);
</script>

{#if status === "loading"}
  <Loading label="Loading the schema" onCancel={cancelLoad} />
{:else if status === "none"}
  <EmptyState title="There is no schema" text="Enter an address, or open a .proto file." />
{:else}
  <EmptyState title="The schema is not loaded" text={error?.message}>
    <Button onclick={needSchema}>Load it</Button>
  </EmptyState>
{/if}
