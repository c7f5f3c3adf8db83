<script lang="ts">
  import { detailOf } from "#main/core/errors.ts";
  import Pin from "@lucide/svelte/icons/pin";
  import type { ImportRoot } from "#main/core/schema/schema.ts";
  import type { SchemaSettings } from "#main/core/settings.ts";
  import { engine } from "../../bridge/engine.ts";
  import { type RequestTab, updateSpec } from "../../shell/tabs.ts";
  import { inheritanceOf } from "../../state/inheritance.ts";
  import Badge from "../../ui/Badge.svelte";
  import Button from "../../ui/Button.svelte";
  import SettingCheckbox from "../../ui/SettingCheckbox.svelte";
  import Dialog from "../../ui/Dialog.svelte";
  import ErrorCard from "../../ui/ErrorCard.svelte";
  import FieldNote from "../../ui/FieldNote.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import { query } from "../../ui/query.svelte.ts";
  import Remedies from "../connection/Remedies.svelte";
  import NoteList from "./NoteList.svelte";
  import { PROTOSET_EXTENSIONS, sourceDialog } from "./open.ts";
  import PathList from "./PathList.svelte";
  import Progress from "./Progress.svelte";
  import { activeSchema, cancelLoad, reloadSchema } from "../../state/schema.ts";
  import { savedTime, sourceText } from "./words.ts";

  const { tab }: { tab: RequestTab } = $props();

  const ORIGINS: Record<ImportRoot["origin"], string> = {
    given: "given",
    found: "found",
    buf: "buf.yaml",
    "buf-cache": "buf's cache",
  };

  const inherited = query((signal) => {
    const request = { spec: { address: tab.spec.address }, origin: tab.origin };
    return tab.origin && engine.schema.inherited({ request }, { signal });
  });
  const { status, summary, error, progress } = $derived(activeSchema.state);
  const settings: SchemaSettings = $derived({ ...inherited.value, ...tab.spec.schema });
  const { protos = [], protosets = [], importPaths = [] } = $derived(settings);
  const hasFiles = $derived(protos.length + protosets.length > 0);
  const found = $derived(summary?.importRoots.filter(({ origin }) => origin !== "given") ?? []);

  /** Keeps only what differs from what the request would have anyway. */
  function change(changes: SchemaSettings): void {
    const usual: Record<string, unknown> = { ...inherited.value };
    const own = Object.entries({ ...tab.spec.schema, ...changes }).filter(
      ([key, value]) =>
        value !== undefined && JSON.stringify(value) !== JSON.stringify(usual[key] ?? []),
    );
    updateSpec(tab.id, { schema: own.length > 0 ? Object.fromEntries(own) : undefined });
  }

  function setReflect(reflect: boolean): void {
    change({ reflect: reflect === (inherited.value?.reflect ?? !hasFiles) ? undefined : reflect });
  }

  function reveal(notes: HTMLElement): void {
    if (sourceDialog.getState().open !== "notes") return;
    sourceDialog.setState({ open: "paths" });
    // The dialog is shown after its contents are made.
    requestAnimationFrame(() => notes.scrollIntoView({ block: "nearest" }));
  }

  const close = (): void => sourceDialog.setState({ open: undefined });
</script>

<Dialog title="Schema source" width="46rem" onClose={close}>
  <div class="line">
    <SettingCheckbox
      variable={tab.origin !== undefined}
      label={hasFiles ? "Ask the server by reflection too" : "Ask the server by reflection"}
      checked={settings.reflect ?? !hasFiles}
      onValue={setReflect}
    />
    <FieldNote label="reflection" {...inheritanceOf(tab, "schema.reflect")} />
  </div>
  <PathList
    title=".proto files and folders"
    paths={protos}
    {...inheritanceOf(tab, "schema.protos")}
    extensions={["proto"]}
    folders
    onChange={(protos) => change({ protos })}
  />
  {#if protos.length + importPaths.length > 0}
    <PathList
      title="Import paths"
      paths={importPaths}
      {...inheritanceOf(tab, "schema.importPaths")}
      folders
      onChange={(importPaths) => change({ importPaths })}
    >
      {#each found as { path, origin } (path)}
        <div class="control found">
          <span class="mono grow truncate" title={path}><bdi>{path}</bdi></span>
          <Badge>{ORIGINS[origin]}</Badge>
          <IconButton
            icon={Pin}
            label="Keep or change {path}"
            onclick={() => change({ importPaths: [...importPaths, path] })}
          />
        </div>
      {/each}
    </PathList>
  {/if}
  <PathList
    title="Protosets"
    paths={protosets}
    {...inheritanceOf(tab, "schema.protosets")}
    extensions={PROTOSET_EXTENSIONS}
    onChange={(protosets) => change({ protosets })}
  />

  {#if status === "loading"}
    <Progress {progress} onCancel={cancelLoad} />
  {:else if error}
    <ErrorCard {error}><Remedies detail={detailOf(error, "connection")} {tab} /></ErrorCard>
    {@const others = detailOf(error, "schema")?.notes?.slice(1) ?? []}
    {#if others.length > 0}<NoteList notes={others} />{/if}
  {:else if summary?.notes.length}
    <div {@attach reveal}><NoteList notes={summary.notes} /></div>
  {/if}

  {#snippet actions()}
    <p class="muted grow truncate">
      {#if summary}
        Loaded: {sourceText(summary)}
        {#if summary.offline}({savedTime(summary.offline.savedAt)}){/if}
        {#if summary.reflection}({summary.reflection}){/if}
      {/if}
    </p>
    <Button onclick={reloadSchema}>Reload</Button>
    <Button variant="primary" onclick={close}>Done</Button>
  {/snippet}
</Dialog>

<style>
  .found {
    background: var(--surface-sunken);
  }
  /* A path's end tells more than its start. */
  .found .mono {
    margin-right: 0.5rem;
    direction: rtl;
    text-align: left;
  }
</style>
