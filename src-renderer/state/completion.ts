// What the fields that take variables or CEL offer as one types.
import type { Subject } from "#main/engine/calls/cel/complete.ts";
import type { Completions } from "#main/engine/calls/state.ts";
import { engine } from "../bridge/engine.ts";
import { currentRequest, requestOf } from "../shell/tabs.ts";
import { describeVariable, knownVariables } from "./scope.ts";

export const NO_COMPLETIONS: Completions = { from: 0, items: [] };

/** Nothing unless a `{{` has been begun. */
export function completeVariable(before: string): Completions | undefined {
  const [begun, typed = ""] = /\{\{\s*([^\s{}"]*)$/.exec(before) ?? [];
  if (begun === undefined) return undefined;
  const names = (knownVariables() ?? []).map(({ name }) => name);
  const rank = (name: string): number =>
    Number(!name.startsWith(typed)) * 2 + Number(name.startsWith("$"));
  const items = names
    .filter((name) => name.toLowerCase().includes(typed.toLowerCase()))
    .sort((a, b) => rank(a) - rank(b))
    .map((name) => ({
      label: name,
      text: `{{${name}}}`,
      detail: describeVariable(name).split("\n")[0],
    }));
  return { from: before.length - begun.length, items };
}

/** For an expression of the request in front. */
export async function completeExpression(before: string, subject: Subject): Promise<Completions> {
  const tab = currentRequest();
  const variables = completeVariable(before);
  if (variables || !tab) return variables ?? NO_COMPLETIONS;
  const { spec, origin } = requestOf(tab);
  return engine.calls.complete({
    request: { spec: { ...spec, body: undefined }, origin },
    before,
    subject,
  });
}
