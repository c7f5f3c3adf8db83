// What the palette can reach, and the order in which it offers it.
import Braces from "@lucide/svelte/icons/braces";
import ChevronRight from "@lucide/svelte/icons/chevron-right";
import FileText from "@lucide/svelte/icons/file-text";
import PanelTop from "@lucide/svelte/icons/panel-top";
import fuzzysort from "fuzzysort";
import type { SymbolEntry, SymbolKind } from "#main/core/schema/schema.ts";
import { engine } from "../../bridge/engine.ts";
import { availableCommands, runCommand } from "../../shell/commands.ts";
import { activate, tabs, titleOf } from "../../shell/tabs.ts";
import { shortcutLabel } from "../../ui/keys.ts";
import { openSymbol } from "../../state/symbol-page.ts";
import { activeSchema } from "../../state/schema.ts";
import { openMethod } from "../../state/methods.ts";
import { openFile } from "../../state/file-tabs.ts";
import { workspace } from "../../state/workspace.ts";
import type { Result } from "./result.ts";

const MOST_RESULTS = 60;
const TYPE_KINDS: SymbolKind[] = ["service", "message", "enum", "extension"];

export function commandResults(): Result[] {
  return availableCommands()
    .filter(({ id }) => id !== "view.palette")
    .map(({ id, title, shortcut }) => ({
      id: `command ${id}`,
      title,
      hint: shortcut ? shortcutLabel(shortcut) : "command",
      icon: ChevronRight,
      run: () => runCommand(id),
    }));
}

/** The other open tabs, then the saved requests that are not among them. */
export function requestResults(): Result[] {
  const { list, activeId } = tabs.state;
  const others = list.filter(({ id }) => id !== activeId);
  const open = new Set(others.map((tab) => tab.kind === "request" && tab.origin?.file));
  const saved = workspace.state.entries.filter(
    ({ kind, path }) => kind === "request" && !open.has(path),
  );
  return [
    ...others.map((tab) => ({
      id: `tab ${tab.id}`,
      title: titleOf(tab),
      detail: tab.kind === "request" ? tab.spec.method : undefined,
      hint: "tab",
      icon: PanelTop,
      run: () => activate(tab.id),
    })),
    ...saved.map(({ path, name }) => ({
      id: `request ${path}`,
      title: name,
      detail: path.split("/").slice(1, -1).join("/"),
      hint: "request",
      icon: FileText,
      run: () => openFile(path),
    })),
  ];
}

function symbolResult({ name, kind, callKind }: SymbolEntry): Result {
  const dot = name.lastIndexOf(".");
  return {
    id: `symbol ${name}`,
    title: name.slice(dot + 1),
    detail: name.slice(0, Math.max(dot, 0)),
    hint: kind,
    icon: Braces,
    callKind,
    run: () => (kind === "method" ? openMethod(name, callKind) : openSymbol(name)),
  };
}

/** Methods, then types. The engine searches them, since a schema may have very many. */
export async function symbolResults(search: string, signal: AbortSignal): Promise<Result[]> {
  const { status, request } = activeSchema.state;
  if (status !== "ready") return [];
  const query = search.slice(0, 500);
  const groups: SymbolKind[][] = query === "" ? [["method"]] : [["method"], TYPE_KINDS];
  const found = await Promise.all(
    groups.map((kinds) =>
      engine.schema.search({ request, query, kinds, limit: MOST_RESULTS / 2 }, { signal }),
    ),
  );
  return found.flat().map(symbolResult);
}

/** The best matches first. Among those that match alike, the given order holds. */
export function ranked(search: string, results: Result[]): Result[] {
  if (search === "") return results.slice(0, MOST_RESULTS);
  const query = search.replaceAll("/", ".");
  const scoreOf = ({ title, detail = "" }: Result): number =>
    fuzzysort.single(search, title)?.score ??
    (fuzzysort.single(query, `${detail.replaceAll("/", ".")}.${title}`)?.score ?? 0) * 0.8;
  return results
    .map((result) => ({ result, score: Math.ceil(scoreOf(result) * 20) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .slice(0, MOST_RESULTS)
    .map(({ result }) => result);
}
