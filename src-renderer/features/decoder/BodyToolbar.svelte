<script lang="ts">
  import Copy from "@lucide/svelte/icons/copy";
  import Download from "@lucide/svelte/icons/download";
  import Undo from "@lucide/svelte/icons/undo-2";
  import type { SchemaChoice } from "#main/engine/decoder/naming.ts";
  import type { BodyRef, BodyView } from "#main/engine/decoder/state.ts";
  import { engine } from "../../bridge/engine.ts";
  import { host } from "../../bridge/host.ts";
  import Button from "../../ui/Button.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import { showMenu } from "../../ui/menu.ts";
  import { query } from "../../ui/query.svelte.ts";
  import Select from "../../ui/Select.svelte";
  import TextInput from "../../ui/TextInput.svelte";
  import { copyText, showToast } from "../../ui/toasts.ts";
  import { choose, keyOf } from "./captures.ts";
  import { edits, requireEncoded } from "./edits.ts";
  import TypePicker from "./TypePicker.svelte";

  interface Props {
    ref: BodyRef;
    view: BodyView;
    frame: number;
    schema: SchemaChoice;
    onRevert: () => void;
  }

  const { ref, view, frame, schema, onRevert }: Props = $props();

  const MOST_OFFERED = 3;
  const FORMATS = [
    { value: "application/x-protobuf", label: "Protobuf" },
    { value: "application/grpc+proto", label: "gRPC" },
    { value: "application/grpc-web+proto", label: "gRPC-Web" },
    { value: "application/grpc-web-text", label: "gRPC-Web text" },
    { value: "application/connect+proto", label: "Connect stream" },
    { value: "application/json", label: "JSON" },
    { value: "application/grpc+json", label: "gRPC, JSON" },
    { value: "application/grpc-web+json", label: "gRPC-Web, JSON" },
    { value: "application/connect+json", label: "Connect stream, JSON" },
  ];

  const suggested = query((signal) =>
    view.isJson ? undefined : engine.decoder.fits({ view: view.id, frame, schema }, { signal }),
  );
  const fits = $derived(suggested.value?.map(({ type }) => type) ?? []);
  const isEdited = $derived(
    view.edited || Object.values(edits.state.drafts).some(({ body }) => body === keyOf(ref)),
  );

  async function copy(as: "hex" | "base64"): Promise<void> {
    await requireEncoded(keyOf(ref));
    await copyText(await engine.decoder.copy({ view: view.id, as }), `the bytes as ${as}`);
  }

  async function save(): Promise<void> {
    await requireEncoded(keyOf(ref));
    const path = await host.pickSavePath({ title: "Save the bytes", name: "body.bin" });
    if (path === undefined) return;
    await engine.decoder.save({ view: view.id, path });
    showToast({ text: `Saved ${path}.` });
  }

  const copies = (["hex", "base64"] as const).map((as) => ({
    label: `Copy as ${as}`,
    run: () => copy(as),
  }));
</script>

<div class="line toolbar">
  <Select
    label="Format"
    value={view.contentType}
    options={FORMATS}
    onValue={(contentType) => choose(ref, { contentType, frame: 0 })}
  />
  {#if !view.isJson}
    <TypePicker
      typeName={view.typeName}
      {fits}
      {schema}
      onChoose={(type) => choose(ref, { type })}
    />
    {#if schema.request?.origin && ref.call === undefined}
      <div class="host">
        <TextInput
          label="Host"
          placeholder="Host"
          title="Picks the schema from the workspace's decoder table"
          value={schema.host ?? ""}
          onchange={({ currentTarget }) => choose(ref, { host: currentTarget.value })}
        />
      </div>
    {/if}
  {/if}
  <div class="line grow fits" role="group" aria-label="Types that fit">
    {#if !view.typeName && fits.length > 0}
      <span class="muted">Fits</span>
      {#each fits.slice(0, MOST_OFFERED) as type (type)}
        <Button variant="link" title={type} onclick={() => choose(ref, { type })}>
          {type.split(".").at(-1)}
        </Button>
      {/each}
    {/if}
  </div>
  <div class="line tools">
    {#if isEdited}<IconButton icon={Undo} label="Undo all edits" onclick={onRevert} />{/if}
    <IconButton
      icon={Copy}
      label="Copy the bytes"
      aria-haspopup="menu"
      onclick={({ currentTarget }) => showMenu(copies, currentTarget)}
    />
    <IconButton icon={Download} label="Save the bytes" onclick={save} />
  </div>
</div>

<style>
  .toolbar {
    padding: 0.7rem 0.9rem;
    border-bottom: 1px solid var(--border);
  }
  .host {
    flex: 0 1 11rem;
    min-width: 5rem;
  }
  /* Those that have no room wrap out of sight. */
  .fits {
    flex-wrap: wrap;
    gap: 1rem 0.8rem;
    height: 1.5rem;
    overflow: clip;
    white-space: nowrap;
  }
  .tools {
    flex: none;
    gap: 0.1rem;
  }
</style>
