import type { Decoded, PlacedFault } from "#main/core/codec/body/assist/check.ts";
import { engine } from "../../bridge/engine.ts";
import type { RequestTab } from "../../shell/tabs.ts";
import { query, type Query } from "../../ui/query.svelte.ts";
import { withBody } from "./body.ts";
import { knownVariables } from "../../state/scope.ts";
import { schemaRevision } from "../../state/schema.ts";

export interface Checked {
  /** The text that the faults' offsets refer to. */
  text: string;
  faults: PlacedFault[];
  decoded: Decoded[];
}

/** Resolves after a pause in typing, and never if more is typed first. */
export function pause(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms);
    signal.addEventListener("abort", () => clearTimeout(timer));
  });
}

/** Checks a body whenever it, its schema or its variables change. */
export function watchFaults(tab: () => RequestTab, body: () => string): Query<Checked> {
  return query(async (signal) => {
    const text = body();
    const input = { request: withBody(tab(), text), variables: knownVariables() };
    const syntaxOnly = schemaRevision() === undefined;
    await pause(Math.min(120 + text.length / 4000, 600), signal);
    const { faults, decoded } = await engine.editor
      .check({ ...input, syntaxOnly }, { signal })
      // The method picker says why a method cannot be found.
      .catch(() => engine.editor.check({ ...input, syntaxOnly: true }, { signal }));
    return { text, faults, decoded };
  });
}
