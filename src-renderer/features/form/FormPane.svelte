<script lang="ts">
  import { placeAt } from "#main/core/text.ts";
  import { engine } from "../../bridge/engine.ts";
  import { findRequest, type RequestTab } from "../../shell/tabs.ts";
  import Button from "../../ui/Button.svelte";
  import EmptyState from "../../ui/EmptyState.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import Loading from "../../ui/Loading.svelte";
  import { query } from "../../ui/query.svelte.ts";
  import { latest, treeOf, withBody } from "../editor/body.ts";
  import NoSchema from "../editor/NoSchema.svelte";
  import { revealInBody } from "../editor/reveal.ts";
  import { schemaRevision } from "../../state/schema.ts";
  import { changeFormat } from "../options/format.ts";
  import FormBody from "./FormBody.svelte";

  const { tab: given }: { tab: RequestTab } = $props();
  const tab = $derived(latest(given));

  const id = $derived(tab.id);
  const method = $derived(tab.spec.method);
  const revision = $derived(schemaRevision());
  const isText = $derived(tab.spec.bodyFormat === "text");
  const text = $derived(tab.spec.body ?? "");
  const tree = $derived(treeOf(isText ? "" : text, "json"));
  const described = query((signal) => {
    const now = findRequest(id);
    if (!now || !method || revision === undefined) return undefined;
    return engine.editor.form({ request: withBody(now, undefined) }, { signal });
  });
</script>

{#if isText}
  <EmptyState title="The form edits JSON" text="This body is in text format.">
    <Button onclick={() => changeFormat(id, "json")}>Change to JSON</Button>
  </EmptyState>
{:else if !method}
  <EmptyState title="No method is chosen" text="Choose a method, and its fields appear here." />
{:else if tree.faults[0]}
  {@const fault = tree.faults[0]}
  <div class="sheet">
    <ErrorCard error={{ ...fault, place: placeAt(text, fault.start) }}>
      <Button onclick={() => revealInBody(tab, fault)}>Show it in the JSON</Button>
    </ErrorCard>
  </div>
{:else if revision === undefined}
  <NoSchema />
{:else if described.error}
  <div class="sheet"><ErrorCard error={described.error} /></div>
{:else if described.value}
  <FormBody {tab} {tree} described={described.value} />
{:else}
  <Loading label="Reading the message's fields" />
{/if}
