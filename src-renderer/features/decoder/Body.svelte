<script lang="ts">
  import type { BodyRef } from "#main/engine/decoder/state.ts";
  import { engine } from "../../bridge/engine.ts";
  import { withRecovery } from "../../shell/recovery.ts";
  import Button from "../../ui/Button.svelte";
  import EmptyState from "../../ui/EmptyState.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import Loading from "../../ui/Loading.svelte";
  import { query } from "../../ui/query.svelte.ts";
  import Split from "../../ui/Split.svelte";
  import CodeView from "../editor/CodeView.svelte";
  import BodyToolbar from "./BodyToolbar.svelte";
  import { captures, choose, keyOf, schemaChoice } from "./captures.ts";
  import { editFrame, edits, flushEdits, revertBody } from "./edits.ts";
  import FieldTree from "./FieldTree.svelte";
  import FrameEditor from "./FrameEditor.svelte";
  import Frames from "./Frames.svelte";
  import HexView from "./HexView.svelte";
  import Readings from "./Readings.svelte";
  import { createSelection } from "./selection.svelte.ts";

  /** `url` is that of the call, for a body from a HAR file. */
  const { ref, url }: { ref: BodyRef; url?: string } = $props();

  const NO_FIELDS = {
    message: "An empty message",
    trailers: "Trailers have no fields",
    unreadable: "These bytes cannot be read",
  };

  let reverts = $state(0);
  const body = $derived(keyOf(ref));
  const choice = $derived(captures.state.choices[body] ?? {});
  const frame = $derived(choice.frame ?? 0);
  // As text, so that a change elsewhere in the stores loads nothing again.
  const schemaText = $derived(JSON.stringify(schemaChoice(url ?? choice.host)));
  const schema = $derived(JSON.parse(schemaText) as ReturnType<typeof schemaChoice>);
  const contentType = $derived(choice.contentType);
  const type = $derived(choice.type);
  const revision = $derived(edits.state.revision);

  const loaded = query(async (signal) => {
    const input = { ...ref, contentType, type, schema };
    const round = reverts;
    void revision;
    await flushEdits();
    return { ...(await withRecovery(() => engine.decoder.view(input, { signal }))), round };
  });
  const view = $derived(loaded.value);
  const keyFor = (index: number): string => `${body} ${view?.contentType} ${index}`;

  const detail = query((signal) => {
    if (!view || frame >= view.frameCount) return undefined;
    const key = keyFor(frame);
    const about = { key, frame, edition: `${key} ${view.typeName} ${view.round}` };
    return engine.decoder
      .frame({ view: view.id, frame }, { signal })
      .then((found) => ({ ...found, ...about }));
  });
  const shown = $derived(detail.value);
  const selection = createSelection(
    () => view && { source: { view: view.id, frame }, key: keyFor(frame) },
  );
  const notes = $derived([...(view?.notes ?? []), ...(shown?.note ? [shown.note] : [])]);
  const fault = $derived(shown?.fault ?? view?.firstFault?.text);

  async function pick(byte: number): Promise<void> {
    if (!view || shown?.unpackedSize !== undefined) return selection.pick(byte);
    const index = await engine.decoder.frameAt({ view: view.id, byte });
    choose(ref, { frame: index });
    await selection.pick(byte, { source: { view: view.id, frame: index }, key: keyFor(index) });
  }

  async function revert(): Promise<void> {
    if (view) await revertBody(body, view.id);
    reverts++;
  }
</script>

{#snippet heading(title: string, more = "")}
  <div class="line heading">
    <h2>{title}</h2>
    <span class="muted truncate">{more}</span>
  </div>
{/snippet}

{#snippet bytesAndFields()}
  {@const unpacked = shown?.unpackedSize !== undefined}
  <Split name="the decoder's bytes" size={48}>
    {#snippet first()}
      {@render heading("Bytes", unpacked ? `decompressed from ${shown?.compression}` : "")}
      <HexView
        source={selection.source}
        frame={unpacked ? undefined : shown}
        field={selection.field}
        onPick={pick}
      />
    {/snippet}
    {#snippet second()}
      {@render heading("Fields")}
      <FieldTree
        {selection}
        empty={view?.isJson ? "JSON has no wire fields" : NO_FIELDS[shown?.kind ?? "message"]}
      />
    {/snippet}
  </Split>
{/snippet}

{#snippet textAndReadings()}
  <Split name="the decoder's text" size={56}>
    {#snippet first()}
      {#if shown?.editable && view}
        {@render heading("JSON", "An edit changes the bytes as you type")}
        {#key shown.edition}
          <FrameEditor
            draftKey={shown.key}
            text={shown.text}
            onEdit={(text) =>
              editFrame({ key: shown.key, body, view: view.id, frame: shown.frame }, text)}
          />
        {/key}
      {:else if shown?.kind === "message"}
        {@render heading("JSON", "Only its start. To edit it, use wirecall decode and encode")}
        <CodeView label="Message as JSON" language="json" text={shown.text} />
      {:else if shown?.kind === "trailers"}
        {@render heading("Trailers")}
        <CodeView label="Trailers" language="plaintext" text={shown.text} wrap />
      {/if}
    {/snippet}
    {#snippet second()}
      {@render heading("Readings")}
      <Readings field={selection.field} />
    {/snippet}
  </Split>
{/snippet}

{#if loaded.error}
  <div class="sheet">
    <ErrorCard error={loaded.error}>
      <Button onclick={() => loaded.refresh()}>Try again</Button>
      <Button onclick={() => choose(ref, { type: "" })}>Use field numbers</Button>
    </ErrorCard>
  </div>
{:else if !view}
  <Loading label="Loading the schema" onCancel={() => choose(ref, { type: "" })} />
{:else}
  <BodyToolbar {ref} {view} {frame} {schema} onRevert={revert} />
  {#each notes as note (note)}<p class="banner">{note}</p>{/each}
  {#if fault}
    <p class="banner fault" role="alert">
      {fault}
      {#if !shown?.fault}<Button
          variant="link"
          onclick={() => choose(ref, { frame: view.firstFault?.frame })}
        >
          Show
        </Button>{/if}
    </p>
  {/if}
  {#if view.frameCount === 0}
    <EmptyState title="An empty body" />
  {:else}
    <Split name="the decoder's rows" direction="vertical" size={54}>
      {#snippet first()}
        <Split name="the decoder's frames" size={22} minSize={10}>
          {#snippet first()}
            {@render heading(
              "Frames",
              view.frameCount > 1 ? view.frameCount.toLocaleString("en-US") : "",
            )}
            <Frames {view} selected={frame} onSelect={(index) => choose(ref, { frame: index })} />
          {/snippet}
          {#snippet second()}{@render bytesAndFields()}{/snippet}
        </Split>
      {/snippet}
      {#snippet second()}{@render textAndReadings()}{/snippet}
    </Split>
  {/if}
{/if}

<style>
  .heading {
    padding: 0.6rem 1.1rem 0;
    font-size: var(--small);
  }
  .heading h2 {
    font-size: inherit;
  }
  .banner {
    padding: 0.45rem 1.1rem;
    border-bottom: 1px solid var(--border);
    background: var(--warning-soft);
    overflow-wrap: anywhere;
  }
  .fault {
    background: var(--danger-soft);
  }
</style>
