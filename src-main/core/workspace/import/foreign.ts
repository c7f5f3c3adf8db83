// Reads other clients' files. Their shapes change between versions, so every access is lenient.
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { visit } from "yaml";
import { WirecallError } from "../../errors.ts";
import { fileError, readText } from "../../files.ts";
import { MAX_NESTING } from "../../limits.ts";
import type { MetadataEntry } from "../../settings.ts";
import { placeAt } from "../../text.ts";
import { naturalOrder } from "../files/names.ts";
import { type Data, isData } from "../files/yaml-nodes.ts";
import { parseYaml, scalarText } from "../files/yaml-parse.ts";
import type { ImportedVariable } from "./collection.ts";

const MAX_EXPORT_BYTES = 256 * 1024 * 1024;

export const text = (value: unknown): string =>
  typeof value === "string" || typeof value === "boolean" ? String(value) : "";
export const record = (value: unknown): Data => (isData(value) ? value : {});
export const records = (value: unknown): Data[] =>
  Array.isArray(value) ? value.filter(isData) : [];

export function sortedBy<T>(items: T[], rank: (item: T) => unknown): T[] {
  const place = (item: T): number => Number(rank(item) ?? Number.MAX_SAFE_INTEGER) || 0;
  return items.toSorted((a, b) => place(a) - place(b));
}

export function parseJsonTree(source: string, file: string): Node {
  const errors: ParseError[] = [];
  let tree: Node | undefined;
  try {
    tree = parseTree(source, errors, { allowTrailingComma: true });
  } catch (cause) {
    const message = `The file nests deeper than the limit of ${MAX_NESTING} levels.`;
    throw new WirecallError("limit", message, { place: { file }, cause });
  }
  const [error] = errors;
  if (tree && !error) return tree;
  const reason = printParseErrorCode(error?.error ?? 4).replace(/\B[A-Z]/g, " $&");
  throw new WirecallError("file", `The file is not valid JSON: ${reason.toLowerCase()}.`, {
    place: { file, ...placeAt(source, error?.offset ?? 0) },
  });
}

export function jsonValue(node: Node, source: string): unknown {
  const children = node.children ?? [];
  if (node.type === "array") return children.map((child) => jsonValue(child, source));
  if (node.type === "number") return source.slice(node.offset, node.offset + node.length);
  if (node.type !== "object") return node.value;
  return Object.fromEntries(
    children.map(({ children: [key, value] = [] }) => [
      key?.value,
      value && jsonValue(value, source),
    ]),
  );
}

/** JSON or YAML. A number comes as its text, so that no digit is lost. */
export function parseData(source: string, file: string): unknown {
  if (/^\s*[[{]/.test(source)) return jsonValue(parseJsonTree(source, file), source);
  const document = parseYaml(source, file);
  visit(document, {
    Scalar(_key, node) {
      if (typeof node.value === "number") node.value = scalarText(node);
    },
  });
  return document.toJS();
}

export function readExport(file: string): Promise<string> {
  return readText(file, "the file", MAX_EXPORT_BYTES);
}

export async function readRecord(file: string): Promise<Data> {
  return record(parseData(await readExport(file), file));
}

/** The paths in a folder. Links are left out, since they could lead anywhere. */
export async function listSource(folder: string): Promise<{ files: string[]; folders: string[] }> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((cause: unknown) =>
    Promise.reject(fileError(cause, "read the folder", folder)),
  );
  const paths = (kind: "isFile" | "isDirectory"): string[] =>
    entries
      .filter((entry) => entry[kind]() && !/^\.|^node_modules$/.test(entry.name))
      .map((entry) => join(folder, entry.name))
      .sort(naturalOrder);
  return { files: paths("isFile"), folders: paths("isDirectory") };
}

const isOff = (entry: Data): boolean => entry.disabled === true || entry.enabled === false;

/** From a list of name and value pairs, or from a map. */
export function metadataOf(value: unknown): MetadataEntry[] | undefined {
  const pairs: Data[] = isData(value)
    ? Object.entries(value).map(([name, item]) => ({ name, value: item }))
    : records(value);
  const entries = pairs
    .map((pair) => ({
      name: text(pair.name ?? pair.key).toLowerCase(),
      value: text(pair.value),
      disabled: isOff(pair) || undefined,
    }))
    .filter((entry) => entry.name !== "");
  return entries.length > 0 ? entries : undefined;
}

/** From such a list, or from nested objects, whose keys are joined with dots. */
export function variablesOf(value: unknown, prefix = ""): ImportedVariable[] {
  if (prefix === "" && Array.isArray(value)) {
    return records(value)
      .filter((pair) => !isOff(pair) && text(pair.name ?? pair.key) !== "")
      .map((pair) => ({
        name: text(pair.name ?? pair.key),
        value: text(pair.value),
        secret: pair.secret === true || pair.type === "secret",
      }));
  }
  return Object.entries(value ?? {}).flatMap(([key, item]: [string, unknown]) =>
    typeof item === "object" && item !== null
      ? variablesOf(item, `${prefix}${key}.`)
      : [{ name: prefix + key, value: text(item) }],
  );
}

/** `pkg.Service/Method`, from a path or from a name with dots throughout. */
export function methodOf(value: unknown): string | undefined {
  const name = text(value).trim().replace(/^[./]/, "");
  return (name.includes("/") ? name : name.replace(/\.(?=[^.]*$)/, "/")) || undefined;
}

/** A stream's messages, one after another. */
export function bodyOf(messages: unknown[]): string | undefined {
  const texts = messages.map((message) => text(message).replaceAll("\r\n", "\n").trim());
  const body = texts.filter(Boolean).join("\n");
  return body === "" ? undefined : `${body}\n`;
}

/** For a client that speaks plaintext to an address without a scheme, where Wirecall uses TLS. */
export function plaintextUnlessSaid(url: unknown): { address?: string; tls?: { enabled: false } } {
  const address = text(url).trim();
  if (address === "" || /^\w+:\/\/|^unix:/.test(address)) return { address: address || undefined };
  return /^(\{\{|\$\{)/.test(address)
    ? { address, tls: { enabled: false } }
    : { address: `grpc://${address}` };
}
