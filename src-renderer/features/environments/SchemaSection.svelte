<script lang="ts">
  import type { SchemaSettings } from "#main/core/settings.ts";
  import SettingCheckbox from "../../ui/SettingCheckbox.svelte";
  import { PROTOSET_EXTENSIONS } from "../schema/open.ts";
  import PathList from "../schema/PathList.svelte";
  import type { SectionProps } from "./editing.svelte.ts";

  const { own, inherited, onChange }: SectionProps = $props();

  const schema = $derived({ ...inherited.schema, ...own.schema });
  const { protos = [], protosets = [], importPaths = [] } = $derived(schema);
  const hasFiles = $derived(protos.length + protosets.length > 0);

  const change = (changes: SchemaSettings): void =>
    onChange({ schema: { ...own.schema, ...changes } });

  /** An empty list is written only to hide the workspace's. */
  const changeList = (name: "protos" | "protosets" | "importPaths") => (paths: string[]) =>
    change({ [name]: paths.length > 0 || inherited.schema?.[name] ? paths : undefined });
</script>

<SettingCheckbox
  label={hasFiles ? "Ask the server by reflection too" : "Ask the server by reflection"}
  checked={schema.reflect ?? !hasFiles}
  onValue={(on) =>
    change({ reflect: on === (inherited.schema?.reflect ?? !hasFiles) ? undefined : on })}
/>
<PathList
  title=".proto files and folders"
  paths={protos}
  extensions={["proto"]}
  folders
  onChange={changeList("protos")}
/>
{#if protos.length + importPaths.length > 0}
  <PathList title="Import paths" paths={importPaths} folders onChange={changeList("importPaths")} />
{/if}
<PathList
  title="Protosets"
  paths={protosets}
  extensions={PROTOSET_EXTENSIONS}
  onChange={changeList("protosets")}
/>
