import { type Document, isAlias, isMap, isNode, isScalar, isSeq, parseDocument } from "yaml";
import { z } from "zod";
import { type ErrorReport, messageOf, WirecallError } from "../../errors.ts";
import { nearestNames } from "../../suggest.ts";
import { placeAt } from "../../text.ts";
import { FORMAT_VERSION } from "./formats.ts";

export interface Parsed<T> {
  data: T;
  /** Keys that this version does not know. They are kept, and have no effect. */
  warnings: ErrorReport[];
}

interface Reading {
  document: Document;
  text: string;
  file: string;
  warnings: ErrorReport[];
}

const CONFLICT_MARK = /^(<{7}|>{7})( |\r?$)/m;
const QUOTE_FIX = "Put the value in quotes, or write it as a block after `|`.";
const EXPECTED: Record<string, string> = {
  string: "text",
  number: "a number",
  boolean: "true or false",
  array: "a list",
  object: "a set of keys and values",
  record: "a set of keys and values",
};

function fault(text: string, file: string, at: number, message: string, fix?: string): never {
  throw new WirecallError("workspace", message, { fix, place: { file, ...placeAt(text, at) } });
}

const startOf = (node: unknown): number => (isNode(node) ? (node.range?.[0] ?? 0) : 0);

/** Parses one YAML document, or throws with the place of its first fault. */
export function parseYaml(text: string, file: string): Document {
  const conflict = CONFLICT_MARK.exec(text);
  if (conflict) {
    fault(text, file, conflict.index, "The file has a merge conflict.", "Resolve it in an editor.");
  }
  if (/\r./.test(text) && !text.includes("\n")) {
    fault(text, file, 0, "The file's lines end in CR alone.", "Save it with LF or CRLF line ends.");
  }
  let document: Document;
  try {
    // The library's own check of keys takes quadratic time. `readMap` does it instead.
    document = parseDocument(text, { prettyErrors: false, uniqueKeys: false });
  } catch (cause) {
    fault(text, file, 0, `The file is not valid YAML: ${messageOf(cause)}.`);
  }
  const [error] = document.errors;
  if (error === undefined) return document;
  const reason = error.code === "MULTIPLE_DOCS" ? "it holds several documents" : error.message;
  const fix = text.includes("{{", text.lastIndexOf("\n", error.pos[0]))
    ? "A value that starts with {{ needs quotes around it."
    : undefined;
  fault(text, file, error.pos[0], `The file is not valid YAML: ${reason}.`, fix);
}

/** A scalar as it was typed, so that `007`, `1.10` and twenty digits stay what they are. */
export function scalarText(node: unknown): string | undefined {
  if (!isScalar(node)) return undefined;
  return typeof node.value === "string" ? node.value : (node.source ?? String(node.value));
}

function readMap(node: unknown, shape: z.ZodObject | z.ZodRecord, reading: Reading): unknown {
  if (!isMap(node)) return node;
  const { text, file } = reading;
  const entries = new Map<string, unknown>();
  for (const pair of node.items) {
    const key = scalarText(pair.key) ?? "";
    const at = startOf(pair.key);
    if (entries.has(key)) fault(text, file, at, `The key "${key}" is given twice.`, "Keep one.");
    const fields: Record<string, unknown> = shape instanceof z.ZodObject ? shape.shape : {};
    if (shape instanceof z.ZodRecord || Object.hasOwn(fields, key)) {
      const field = shape instanceof z.ZodRecord ? shape.valueType : fields[key];
      entries.set(key, readNode(pair.value, field, reading));
    } else if (!key.startsWith("x-") && reading.warnings.length < 20) {
      const [near] = nearestNames(key, Object.keys(fields));
      reading.warnings.push({
        code: "workspace",
        message: `The key "${key}" is unknown, and has no effect.`,
        fix: near === undefined ? undefined : `Did you mean "${near}"?`,
        place: { file, ...placeAt(text, at) },
      });
    }
  }
  return Object.fromEntries([...entries].filter(([, value]) => value !== undefined));
}

/** Turns a node into data as `shape` expects it. What does not fit is left for zod to refuse. */
function readNode(written: unknown, shape: unknown, reading: Reading): unknown {
  const node = isAlias(written) ? written.resolve(reading.document) : written;
  if (isAlias(written) && node === undefined) {
    fault(reading.text, reading.file, startOf(written), `No anchor is named *${written.source}.`);
  }
  const empty = node === null || (isScalar(node) && node.value === null);
  if (shape instanceof z.ZodOptional) {
    return empty ? undefined : readNode(node, shape.unwrap(), reading);
  }
  if (shape instanceof z.ZodString) return node === null ? "" : (scalarText(node) ?? node);
  if (isScalar(node)) return node.value;
  if (shape instanceof z.ZodArray && isSeq(node)) {
    return node.items.map((item) => readNode(item, shape.element, reading));
  }
  if (shape instanceof z.ZodDiscriminatedUnion && isMap(node)) {
    const type = node.get("type");
    const option = (shape.options as z.ZodObject[]).find(
      (candidate) => z.safeParse(candidate.shape.type, type).success,
    );
    return option ? readMap(node, option, reading) : { type };
  }
  if ((shape instanceof z.ZodObject || shape instanceof z.ZodRecord) && isMap(node)) {
    return readMap(node, shape, reading);
  }
  return isSeq(node) ? [] : {};
}

function refuse(issue: z.core.$ZodIssue, { document, text, file }: Reading): never {
  const path = [...issue.path];
  const missing = !document.hasIn(path);
  while (path.length > 0 && !document.hasIn(path)) path.pop();
  const at = startOf(path.length > 0 ? document.getIn(path, true) : document.contents);
  const key = issue.path.length > 0 ? `"${z.core.toDotPath(issue.path)}"` : "The file";
  const choices = "values" in issue ? issue.values : "options" in issue ? issue.options : undefined;
  if (choices) fault(text, file, at, `${key} must be ${choices.map(String).join(" or ")}.`);
  if (missing && issue.path.length > 0) fault(text, file, at, `${key} is missing.`);
  if (issue.code === "too_small") fault(text, file, at, `${key} must not be negative.`);
  if (issue.code !== "invalid_type") fault(text, file, at, `${key}: ${issue.message}.`);
  const message = `${key} must be ${EXPECTED[issue.expected] ?? issue.expected}.`;
  fault(text, file, at, message, issue.expected === "string" ? QUOTE_FIX : undefined);
}

function refuseNewer({ document, text, file }: Reading): void {
  const node = isMap(document.contents) ? document.get("version", true) : undefined;
  const version = Number(scalarText(node));
  if (!(version > FORMAT_VERSION)) return;
  const message = `The workspace has format ${version}, and this Wirecall reads up to ${FORMAT_VERSION}.`;
  throw new WirecallError("workspace", message, {
    fix: "Update Wirecall.",
    place: { file, ...placeAt(text, startOf(node)) },
    detail: { version },
  });
}

/** Reads the text of a workspace file. Every fault has the file's name and a line. */
export function parseFile<T>(text: string, file: string, shape: z.ZodType<T>): Parsed<T> {
  const reading: Reading = { document: parseYaml(text, file), text, file, warnings: [] };
  refuseNewer(reading);
  const { contents } = reading.document;
  const blank = contents === null || (isScalar(contents) && contents.value === null);
  const result = shape.safeParse(blank ? {} : readNode(contents, shape, reading));
  if (result.success) return { data: result.data, warnings: reading.warnings };
  const [issue] = result.error.issues;
  return issue ? refuse(issue, reading) : fault(text, file, 0, result.error.message);
}
