import type { Span } from "#main/core/codec/body/syntax/tree.ts";
import { type RequestTab, updateTab } from "../../shell/tabs.ts";
import { createStore, type Store } from "../../ui/store.svelte.ts";
import { formatOf } from "./formats.ts";

/** A place in the body that the editor is to select once it is shown. */
export const wanted: Store<{ span?: Span }> = createStore({});

export function revealInBody(tab: RequestTab, span: Span): void {
  wanted.setState({ span });
  updateTab(tab.id, { requestPane: formatOf(tab.spec) });
}
