import type { SchemaSettings } from "#main/core/settings.ts";
import type { OpenedPath } from "#main/engine/app/area.ts";
import { host } from "../../bridge/host.ts";
import { openPaths } from "../../shell/opening.ts";
import { showSidebar, sidebar } from "../../shell/sidebar.ts";
import { activeRequest, currentRequest, currentSettings, openPage } from "../../shell/tabs.ts";
import { openRequest, type PageTab, tabs, updateSpec, updateTab } from "../../shell/tabs.ts";
import { createStore, type Store } from "../../ui/store.svelte.ts";

export const PAGE = "symbol";
export const PROTOSET_EXTENSIONS: string[] = [
  "protoset",
  "binpb",
  "pb",
  "bin",
  "desc",
  "json",
  "gz",
];
const MOST_VISITS = 100;
const LONG_TITLE = 20;

/** A symbol page's `data`. */
export interface Visits {
  names: string[];
  at: number;
  /** The request whose schema it shows. */
  requestId?: string;
}

/** `open` says which part of the dialog to start at. */
export const sourceDialog: Store<{ open?: "paths" | "notes" }> = createStore({});

export function showSource(): void {
  sourceDialog.setState({ open: "paths" });
}

export function showNotes(): void {
  sourceDialog.setState({ open: "notes" });
}

export function visitsOf({ data }: PageTab): Visits {
  return (data as Visits | undefined) ?? { names: [], at: -1 };
}

function pageFor(visits: Visits): { title: string; data: Visits } {
  const name = visits.names[visits.at] ?? "";
  const short = /[^./]*(\.proto)?$/.exec(name)?.[0];
  return { title: (name.length > LONG_TITLE ? short : name) || "(no package)", data: visits };
}

export function goTo(tab: PageTab, at: number): void {
  const visits = visitsOf(tab);
  if (at in visits.names) updateTab(tab.id, pageFor({ ...visits, at }));
}

/** Shows the page of a symbol, a package or a file of the current request's schema. */
export function openSymbol(name: string): void {
  const requestId = currentRequest()?.id;
  const open = tabs.getState().list.findLast((tab) => tab.kind === "page" && tab.page === PAGE);
  const { names, at } = open?.kind === "page" ? visitsOf(open) : { names: [], at: -1 };
  const before = names.slice(0, names[at] === name ? at : at + 1).slice(-MOST_VISITS);
  const visits = { names: [...before, name], at: before.length, requestId };
  openPage({ page: PAGE, ...pageFor(visits) });
}

/** Gives the files to the request in front if it has none to lose, or else to a new one. */
export function openSchemaPaths(opened: OpenedPath[]): void {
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
  if (tab && !tab.origin?.file && !(tab.spec.schema && tab.spec.method))
    updateSpec(tab.id, { schema });
  else openRequest({ spec: { ...currentSettings(), schema } });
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
  if (kind === "folder") openSchemaPaths(paths.map((path) => ({ kind: "proto", path })));
  else openPaths(paths);
}
