// What a request's file must say, so that it goes where and how it went before it had one.
// Settings are compared as they are inherited: `address`, `tls.ca`, `auth`, `metadata.x-team`.
import type { MetadataEntry, RequestSpec } from "../settings.ts";
import { mergeLayers, nameOf } from "./inherit.ts";
import { holdsVariables } from "./server.ts";
import { sameData } from "./tidy.ts";

export interface Overriding {
  /** The request's own settings. */
  own: RequestSpec;
  /** The defaults that it stands on now. */
  taken: RequestSpec;
  /** The defaults that its file will stand on, in each environment that counts. */
  offered: RequestSpec[];
  /** What its file says already. That stays, since it may be there for another environment. */
  written: RequestSpec;
  /** Its own settings that spell out what the first of `offered` comes to. */
  spelledOut: string[];
  /** For each setting, the value that means the same as none. */
  unset: RequestSpec;
}

type Flat = Map<string, unknown>;

const GROUPS = ["tls", "schema"];
const METADATA = "metadata.";

export function flatten({ metadata = [], ...rest }: RequestSpec): Flat {
  const flat: Flat = new Map();
  for (const [name, value] of Object.entries(rest)) {
    if (!GROUPS.includes(name)) flat.set(name, value);
    else for (const [key, item] of Object.entries(value ?? {})) flat.set(`${name}.${key}`, item);
  }
  for (const name of new Set(metadata.map(nameOf))) {
    const entries = metadata.filter((entry) => nameOf(entry) === name);
    flat.set(METADATA + name, entries);
  }
  return new Map([...flat].filter(([, value]) => value !== undefined));
}

/** Rows keep the order that `rows` has them in. */
function unflatten(flat: Flat, rows: MetadataEntry[] = []): RequestSpec {
  const spec: Record<string, unknown> = {};
  const metadata: MetadataEntry[] = [];
  for (const [setting, value] of flat) {
    const [name = "", key] = setting.split(".");
    if (name === "metadata") metadata.push(...(value as MetadataEntry[]));
    else spec[name] = key === undefined ? value : { ...(spec[name] as object), [key]: value };
  }
  const [old, added] = [
    rows.filter((row) => metadata.includes(row)),
    metadata.filter((row) => !rows.includes(row)),
  ];
  return metadata.length > 0 ? { ...spec, metadata: [...old, ...added] } : spec;
}

/** Whether two values of a setting have the same effect. */
export function sameEffect(setting: string, a: unknown, b: unknown): boolean {
  const sent = (entries: unknown = []): string[] =>
    (entries as MetadataEntry[]).filter(({ disabled }) => !disabled).map(({ value }) => value);
  return setting.startsWith(METADATA) ? sameData(sent(a), sent(b)) : sameData(a, b);
}

/** Leaves out what equals the inherited value, and writes what the defaults would change. */
export function overridesFor(request: Overriding): RequestSpec {
  const { own, taken, spelledOut } = request;
  const wanted = flatten(mergeLayers([{ settings: taken }, { settings: own }]).settings);
  const [result, written, unset] = [flatten(own), flatten(request.written), flatten(request.unset)];
  const offered = request.offered.map(flatten);

  function isRedundant(setting: string, value: unknown): boolean {
    if (sameData(value, written.get(setting))) return false;
    // A row that is switched off holds a value that the user wants kept.
    if (setting.startsWith(METADATA) && (value as MetadataEntry[]).some((row) => row.disabled))
      return false;
    return offered.every(
      (defaults, at) =>
        defaults.has(setting) &&
        (sameEffect(setting, value, defaults.get(setting)) ||
          (at === 0 && spelledOut.includes(setting) && !holdsVariables(value))),
    );
  }

  for (const setting of new Set([wanted, ...offered].flatMap((flat) => [...flat.keys()]))) {
    if (result.has(setting)) {
      if (isRedundant(setting, result.get(setting))) result.delete(setting);
      continue;
    }
    const none = setting.startsWith(METADATA)
      ? [{ name: setting.slice(METADATA.length), value: "", disabled: true }]
      : unset.get(setting);
    const value = wanted.get(setting) ?? none;
    const holds = (defaults: Flat): boolean =>
      defaults.has(setting)
        ? sameEffect(setting, value, defaults.get(setting))
        : !wanted.has(setting);
    if (value !== undefined && !offered.every(holds)) result.set(setting, value);
  }
  return unflatten(result, own.metadata);
}
