import { parseBody } from "#main/core/codec/body/syntax/parse.ts";
import type { Language, Tree } from "#main/core/codec/body/syntax/tree.ts";
import { findVariables } from "#main/core/workspace/variables/template.ts";
import type { TabRequest } from "#main/engine/request.ts";
import { type RequestTab, tabs } from "../../shell/tabs.ts";

export function languageOf({ spec }: RequestTab): Language {
  return spec.bodyFormat === "text" ? "text" : "json";
}

/** A body's tree, with its variables left standing. */
export function treeOf(text: string, language: Language): Tree {
  return parseBody(text, language, findVariables(text, language));
}

export function withBody({ spec, origin }: RequestTab, body: string | undefined): TabRequest {
  return { spec: { ...spec, body }, origin };
}

/** The tab as it is in the store. A pane's own `tab` changes only when the window is next drawn. */
export function latest(tab: RequestTab): RequestTab {
  return (tabs.state.list.find(({ id }) => id === tab.id) as RequestTab | undefined) ?? tab;
}
