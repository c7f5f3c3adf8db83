// The parts of a request that all clients spell much alike.
import type { MetadataEntry } from "../../settings.ts";
import { isData } from "../files/yaml-nodes.ts";
import type { ImportedVariable } from "./collection.ts";
import { type Fields, record, text } from "./fields.ts";

export const isOff = (row: Fields): boolean =>
  [row.flag("disabled") === true, row.flag("enabled") === false].includes(true);

/** From a list of names and values, or from a map. */
export function metadataOf(owner: Fields, key: string): MetadataEntry[] {
  const map = owner.child(key);
  const rows = [
    ...Object.keys(map.data).map((name) => ({ name, value: map.text(name) })),
    ...owner.list(key).map((row) => ({
      name: row.pass("id", "uid", "description").text("name", "key"),
      value: row.text("value"),
      disabled: isOff(row) || undefined,
    })),
  ];
  return rows
    .map((row) => ({ ...row, name: row.name.trim() }))
    .map((row) => (row.name.includes("{") ? row : { ...row, name: row.name.toLowerCase() }))
    .filter(({ name }) => name !== "");
}

/** The keys of nested objects are joined with dots. */
export function flatten(value: unknown, prefix = ""): ImportedVariable[] {
  return Object.entries(value ?? {}).flatMap(([key, item]: [string, unknown]) =>
    typeof item === "object" && item !== null
      ? flatten(item, `${prefix}${key}.`)
      : [{ name: prefix + key, value: text(item) }],
  );
}

/** From a list or a map. `onOff` hears of those that are switched off, which have no place here. */
export function variablesOf(
  owner: Fields,
  key: string,
  onOff: (what: string) => void = () => {},
): ImportedVariable[] {
  if (isData(owner.data[key])) return flatten(owner.whole(key));
  return owner.list(key).flatMap((row) => {
    const name = row.pass("id", "uid", "description").text("name", "key");
    const secret = [row.flag("secret"), row.text("type") === "secret"].includes(true) || undefined;
    // Bruno keeps a value that is no string as its type and its data.
    const value = row.text("value") || row.child("value").pass("type").text("data");
    if (!isOff(row)) return name === "" ? [] : { name, value, secret };
    if (name !== "") onOff(`the variable ${name}, which is switched off`);
    return [];
  });
}

/** A text, or an object with the text as its `content`. */
export function descriptionOf(owner: Fields, key = "description"): string | undefined {
  const value = owner.whole(key);
  return (text(value) || text(record(value).content)).replaceAll("\r\n", "\n") || undefined;
}

/** `pkg.Service/Method`, from a path or from a name with dots throughout. */
export function methodOf(value: string): string | undefined {
  const name = value.trim().replace(/^[./]/, "");
  return (name.includes("/") ? name : name.replace(/\.(?=[^.{}]*$)/, "/")) || undefined;
}

/** A stream's messages, one after another. */
export function bodyOf(messages: unknown[]): string | undefined {
  const texts = messages.map((message) => text(message).replaceAll("\r\n", "\n").trim());
  const body = texts.filter(Boolean).join("\n");
  return body === "" ? undefined : `${body}\n`;
}

/** For a client that speaks plaintext to an address without a scheme, where Wirecall uses TLS. */
export function plaintextUnlessSaid(url: string): { address?: string; tls?: { enabled: false } } {
  const address = url.trim();
  if (address === "" || /^\w+:\/\/|^unix:/.test(address)) return { address: address || undefined };
  return /^(\{[{%]|\$\{)/.test(address)
    ? { address, tls: { enabled: false } }
    : { address: `grpc://${address}` };
}
