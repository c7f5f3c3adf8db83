import type { Completions } from "#main/engine/calls/state.ts";
import { tabs } from "../../shell/tabs.ts";
import { inheritedSettings } from "../../state/scope.ts";

const USUAL =
  "authorization x-api-key x-request-id x-correlation-id traceparent tracestate baggage accept-language cookie";

/** The names that are inherited or used in open tabs, then some that many servers take. */
export function completeName(before: string): Completions {
  const typed = before.trim().toLowerCase();
  const specs = tabs.getState().list.flatMap((tab) => (tab.kind === "request" ? tab.spec : []));
  const used = [inheritedSettings(), ...specs].flatMap(({ metadata = [] }) => metadata);
  const names = new Set([
    ...used.filter(({ value }) => value).map(({ name }) => name.trim().toLowerCase()),
    ...USUAL.split(" "),
  ]);
  const fitting = [...names].filter((name) => name !== "" && name.startsWith(typed));
  return { from: 0, items: fitting.map((name) => ({ label: name, text: name })) };
}
