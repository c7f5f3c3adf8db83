// Reads other clients' files. Their shapes change between versions, so every access is lenient.
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { visit } from "yaml";
import { WirecallError } from "../../errors.ts";
import { fileError, readText } from "../../files.ts";
import { MAX_NESTING } from "../../limits.ts";
import { placeAt } from "../../text.ts";
import { naturalOrder } from "../files/names.ts";
import { type Data, isData } from "../files/yaml-nodes.ts";
import { parseYaml, scalarText } from "../files/yaml-parse.ts";
import { record } from "./fields.ts";

const MAX_EXPORT_BYTES = 256 * 1024 * 1024;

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
  if (/^(\s|\/\/.*\n)*[[{]/.test(source)) return jsonValue(parseJsonTree(source, file), source);
  if (source.trim() === "")
    throw new WirecallError("file", "The file is empty.", { place: { file } });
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
