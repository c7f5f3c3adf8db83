// Pure, so that the window's "unsaved" mark and a save agree on what counts as a change.
import type { RequestSpec } from "../settings.ts";

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** The same data with its keys sorted, and without those that are undefined. */
function sorted(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(sorted);
  if (!isObject(value)) return value;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(
    entries.sort(([a], [b]) => (a < b ? -1 : 1)).map(([key, item]) => [key, sorted(item)]),
  );
}

/** The same text for the same data, whatever the order of its keys. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(sorted(value));
}

/** Whether two JSON values are the same, whatever the order of their keys. */
export function sameData(a: unknown, b: unknown): boolean {
  return a === b || (typeof a === "object" && canonicalJson(a) === canonicalJson(b));
}

function isBlank(value: unknown): boolean {
  if (Array.isArray(value)) return value.length === 0;
  if (isObject(value)) return Object.values(value).every((item) => item === undefined);
  return value === undefined || value === "";
}

/** A request without what says nothing: emptied fields, blank rows, and groups that hold none. */
export function tidySpec<T extends RequestSpec>(spec: T): T {
  const capture = Object.entries(spec.capture ?? {}).filter(([name, text]) => name + text !== "");
  const tidied: T = {
    ...spec,
    metadata: spec.metadata
      ?.filter(({ name, value }) => name + value !== "")
      .map(({ name, value, disabled }) => (disabled ? { name, value, disabled } : { name, value })),
    expect: spec.expect?.filter((text) => text.trim() !== ""),
    capture: Object.fromEntries(capture),
    bodyFormat: spec.bodyFormat === "json" ? undefined : spec.bodyFormat,
  };
  return Object.fromEntries(Object.entries(tidied).filter(([, value]) => !isBlank(value))) as T;
}

/** The keys in which two requests differ. */
export function differingKeys(a: RequestSpec, b: RequestSpec): (keyof RequestSpec)[] {
  const [left, right] = [tidySpec(a), tidySpec(b)];
  const keys = new Set([...Object.keys(left), ...Object.keys(right)] as (keyof RequestSpec)[]);
  return [...keys].filter((key) => !sameData(left[key], right[key]));
}
