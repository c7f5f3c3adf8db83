import type { SchemaSettings } from "#main/core/settings.ts";
import type { OpenedPath } from "#main/engine/app/area.ts";
import { host } from "../../bridge/host.ts";
import { vouchFor } from "../../bridge/picking.ts";
import { openPaths } from "../../shell/opening.ts";
import { showSidebar, sidebar } from "../../shell/sidebar.ts";
import { activeRequest, currentRequest, sameServer } from "../../shell/tabs.ts";
import { openRequest, updateSpec } from "../../shell/tabs.ts";
import { createStore, type Store } from "../../ui/store.svelte.ts";

export const PROTOSET_EXTENSIONS: string[] = [
  "protoset",
  "binpb",
  "pb",
  "bin",
  "desc",
  "json",
  "gz",
];

/** `open` says which part of the dialog to start at. */
export const sourceDialog: Store<{ open?: "paths" | "notes" }> = createStore({});

export function showSource(): void {
  sourceDialog.setState({ open: "paths" });
}

export function showNotes(): void {
  sourceDialog.setState({ open: "notes" });
}

/** Gives the files to the request in front if it has none to lose, or else to a new one. */
export async function openSchemaPaths(opened: OpenedPath[]): Promise<void> {
  const pathsOf = (kind: OpenedPath["kind"]): string[] =>
    opened.filter((each) => each.kind === kind).map(({ path }) => path);
  const [protos, protosets] = [pathsOf("proto"), pathsOf("protoset")];
  if (protos.length + protosets.length === 0) return;
  const tab = activeRequest();
  const inherits = currentRequest()?.origin !== undefined;
  const lists = Object.entries({ protos, protosets }).filter(
    ([, paths]) => inherits || paths.length > 0,
  );
  const schema: SchemaSettings = Object.fromEntries(lists);
  await vouchFor([...protos, ...protosets]);
  const draft = sameServer();
  if (tab && !tab.origin?.file && !(tab.spec.schema && tab.spec.method))
    updateSpec(tab.id, { schema });
  else openRequest({ ...draft, spec: { ...draft.spec, schema } });
  showSidebar(sidebar.getState().id === "schema" ? "schema" : "services");
}

export async function chooseSchema(kind: "file" | "folder"): Promise<void> {
  const paths = await host.pickPaths(
    kind === "file"
      ? {
          kind,
          title: "Open .proto files or protosets",
          multiple: true,
          extensions: ["proto", ...PROTOSET_EXTENSIONS],
        }
      : { kind, title: "Open a folder of .proto files" },
  );
  if (paths.length === 0) return;
  // The folder may be a workspace too, but it is its .proto files that were asked for.
  if (kind === "folder") await openSchemaPaths(paths.map((path) => ({ kind: "proto", path })));
  else openPaths(paths);
}
