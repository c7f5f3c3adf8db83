<script lang="ts">
  import { untrack } from "svelte";
  import { ROOT_FILE } from "#main/core/workspace/files/layout.ts";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import AuthSection from "./AuthSection.svelte";
  import { editEnvironment } from "./editing.svelte.ts";
  import MarksSection from "./MarksSection.svelte";
  import SchemaSection from "./SchemaSection.svelte";
  import ServerSection from "./ServerSection.svelte";
  import TlsSection from "./TlsSection.svelte";
  import Variables from "./Variables.svelte";

  const props: { root: string; file: string } = $props();
  // An edit that ends as this view closes still belongs to the file that it began in.
  const place = untrack(() => ({ root: props.root, file: props.file }));
  const editing = editEnvironment(place);
  const commit = (): void => void editing.commit();

  function onkeydown({ key, target }: KeyboardEvent): void {
    if (key === "Enter" && target instanceof HTMLInputElement) commit();
  }
</script>

{#if editing.error}<ErrorCard error={editing.error} />{/if}
{#if editing.settings}
  {@const { defaults: own, inherited, ...marks } = editing.settings}
  {@const section = { own, inherited, onChange: editing.change }}
  <!-- svelte-ignore a11y_no_static_element_interactions -->
  <div class="cards" onchange={commit} onfocusout={commit} {onkeydown} data-no-variables>
    <section class="card wide" aria-label="Server">
      <ServerSection {...section} />
      {#if place.file !== ROOT_FILE}<MarksSection {marks} onMark={editing.mark} />{/if}
    </section>
    <section class="card wide" aria-label="Variables and secrets">
      <h3>Variables and secrets</h3>
      <Variables {place} />
    </section>
    <section class="card" aria-label="TLS">
      <h3>TLS</h3>
      <TlsSection {...section} root={place.root} />
    </section>
    <section class="card" aria-label="Auth and metadata">
      <h3>Auth and metadata</h3>
      <AuthSection {...section} />
    </section>
    <section class="card wide" aria-label="Schema">
      <h3>Schema</h3>
      <SchemaSection {...section} />
    </section>
  </div>
{/if}

<style>
  .cards {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(24rem, 100%), 1fr));
    gap: 1.1rem;
  }
  section {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-content: start;
    gap: 0.8rem;
  }
  .wide {
    grid-column: 1 / -1;
  }
</style>
