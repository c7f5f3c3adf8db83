// A folder or request has one set of settings here. What differs by environment becomes a variable.
import type { AuthSettings, MetadataEntry, RequestSettings } from "../../settings.ts";
import { type Data, isData } from "../files/yaml-nodes.ts";
import { mergeLayers } from "../inherit.ts";
import { sameData } from "../tidy.ts";
import {
  type Collection,
  type ImportedItem,
  itemsOf,
  settingsOf,
  skip,
  walk,
} from "./collection.ts";
import { record } from "./fields.ts";
import type { Namer } from "./scopes.ts";

const NO_AUTH: AuthSettings = { type: "none" };

const keysOf = (values: unknown[]): string[] => [
  ...new Set(
    values.flatMap((value) =>
      Object.entries(record(value)).flatMap(([key, item]) => (item === undefined ? [] : key)),
    ),
  ),
];
const isOneKind = (auths: AuthSettings[]): boolean =>
  new Set(auths.map(({ type }) => type)).size < 2;

export function foldEnvironments(collection: Collection, nameFor: Namer): void {
  const { environments } = collection;
  if (!itemsOf(collection).some((item) => item.byEnvironment?.size)) return;
  const names = new Map<string, string>();

  /** One value that comes to each of these in its environment. */
  function unite(values: unknown[], owner: string, key: string): unknown {
    if (values.every((value) => sameData(value, values[0]))) return values[0];
    if (values.some(isData)) {
      const part = (one: string): unknown[] => values.map((value) => record(value)[one]);
      return Object.fromEntries(keysOf(values).map((one) => [one, unite(part(one), owner, one)]));
    }
    const texts = values.map((value) => String((value as string | boolean | undefined) ?? ""));
    const signature = JSON.stringify([key, texts]);
    if (!names.has(signature)) {
      const name = nameFor(owner, key.replace(/[A-Z]/g, " $&"));
      names.set(signature, name);
      texts.forEach((value, at) =>
        environments[at]?.variables.push({ name, value, secret: value ? undefined : false }),
      );
    }
    return `{{${names.get(signature)}}}`;
  }

  function uniteRows(effective: RequestSettings[], name: string, owner: string): MetadataEntry[] {
    const lists = effective.map(({ metadata = [] }) => metadata.filter((row) => row.name === name));
    return Array.from({ length: Math.max(...lists.map((list) => list.length)) }, (_, at) => {
      const rows = lists.map((list) => list[at]);
      const values = rows.map((row) => row?.value);
      const switches = rows.map((row) => row === undefined || row.disabled === true);
      const value = unite(values, owner, name);
      // The name must not end in the row's, which would pass for a credential.
      const disabled = unite(switches, owner, "row is off") || undefined;
      return { name, value, disabled } as MetadataEntry;
    });
  }

  const effectiveOf = new Map<ImportedItem, RequestSettings[]>();
  for (const [item, above] of walk(collection)) {
    const inherited = effectiveOf.get(above.at(-1) ?? item);
    const effective = environments.map((environment, at) => {
      const layers = [inherited?.[at], settingsOf(item), item.byEnvironment?.get(environment)];
      return mergeLayers(layers.map((settings = {}) => ({ settings }))).settings;
    });
    effectiveOf.set(item, effective);
  }
  const authsOf = (item: ImportedItem): AuthSettings[] =>
    effectiveOf.get(item)?.map(({ auth = NO_AUTH }) => auth) ?? [];
  const requests = itemsOf(collection).filter((item) => "request" in item);
  const mixed = requests.map(authsOf).find((auths) => !isOneKind(auths));

  for (const [item, above] of walk(collection)) {
    const [effective = [], inherited] = [item, above.at(-1)].map(
      (one) => one && effectiveOf.get(one),
    );
    const own = settingsOf(item) as Data & RequestSettings;
    const varying = [...(item.byEnvironment?.values() ?? [])];
    const owner = item === collection || "request" in item ? "" : item.name;
    for (const key of keysOf(varying).filter((one) => one !== "auth" && one !== "metadata")) {
      const [values = [], before] = [effective, inherited].map((all) =>
        all?.map((settings) => (settings as Data)[key]),
      );
      const isInherited = JSON.stringify(values) === JSON.stringify(before);
      own[key] = isInherited ? undefined : unite(values, owner, key);
    }
    for (const name of new Set(
      varying.flatMap(({ metadata = [] }) => metadata.map((row) => row.name)),
    )) {
      const others = (own.metadata ?? []).filter((row) => row.name !== name);
      own.metadata = [...others, ...uniteRows(effective, name, owner)];
    }
    const auths = authsOf(item);
    if (mixed) {
      // No variable chooses a kind of auth. The environments hold it, and no folder may hide theirs.
      own.auth = undefined;
      if ("items" in item || sameData(auths, mixed)) continue;
      own.auth = isOneKind(auths) ? (unite(auths, "", "auth") as AuthSettings) : NO_AUTH;
      if (!isOneKind(auths))
        skip(collection, item.name, "its auth, whose kind differs by environment");
    } else if (varying.some(({ auth }) => auth) && isOneKind(auths)) {
      own.auth = unite(auths, owner, "auth") as AuthSettings;
    }
  }
  environments.forEach((environment, at) => (environment.defaults = { auth: mixed?.[at] }));
  for (const item of effectiveOf.keys()) item.byEnvironment = undefined;
}
