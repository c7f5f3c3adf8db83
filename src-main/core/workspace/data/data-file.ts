// A file of rows. It is streamed, so that its size costs no memory.
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { type ErrorReport, systemCode, WirecallError } from "../../errors.ts";
import { fileError } from "../../files.ts";
import { detectEncoding } from "../../text.ts";
import { realPath } from "../files/find.ts";
import { liesIn } from "../files/store.ts";
import { absolutePath } from "../paths.ts";
import { readScope, type Scope } from "../scope.ts";
import { type AskTrust, grantNeeds, type Need, requireTrust } from "../trust.ts";
import { createExpander } from "../variables/expand.ts";
import { createVariables } from "../variables/lookup.ts";
import { createMask } from "../variables/mask.ts";
import type { Reading, Row } from "./row.ts";

/** A data file that has been read through once, and found sound. */
export interface DataFile {
  /** As the user named it. */
  file: string;
  /** At least 1. */
  count: number;
  warnings: ErrorReport[];
  /** Reads it from its start. */
  rows(): AsyncIterable<Row>;
}

/** Small, since all the rows of a chunk are parsed in one go and then held. */
const CHUNK_BYTES = 16 * 1024;
const HEAD_CHARS = 64 * 1024;
const LEGACY = "windows-1252";
/** The signatures of .xlsx and .ods, which are ZIP files, and of .xls. */
const WORKBOOK = /^(504b0304|d0cf11e0)/;

/** Each Send opens its file anew, and must not read all of a large one each time. */
let latest: { stamp: string; data: DataFile } | undefined;

async function* decoded(location: string, file: string, legacy: boolean): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  const chunks = createReadStream(location, { highWaterMark: CHUNK_BYTES });
  for await (const bytes of chunks as AsyncIterable<Buffer>) {
    if (!decoder && WORKBOOK.test(bytes.toString("hex", 0, 4))) {
      const fix = "In the spreadsheet, save it as CSV UTF-8.";
      throw new WirecallError("file", "The file is a workbook.", { fix, place: { file } });
    }
    const encoding = detectEncoding(bytes.subarray(0, 2));
    decoder ??= new TextDecoder(legacy && encoding === "utf-8" ? LEGACY : encoding, {
      fatal: true,
    });
    const text = decoder.decode(bytes, { stream: true });
    if (text.includes("\0")) throw notText(file, "holds a NUL character, or is UTF-32");
    // Files that were joined leave their byte-order marks within, and DOS marks a file's end.
    yield text.replace(/(?<=^|\n)\ufeff|\x1a$/g, "");
  }
  decoder?.decode();
}

function notText(file: string, fault = "is not valid UTF-16"): WirecallError {
  const more = { fix: "Save it as plain text in UTF-8.", place: { file } };
  return new WirecallError("file", `The file ${fault}.`, more);
}

const isUndecodable = (error: unknown): boolean =>
  systemCode(error) === "ERR_ENCODING_INVALID_ENCODED_DATA";

async function* readRows(location: string, legacy: boolean, reading: Reading): AsyncGenerator<Row> {
  const { file } = reading;
  const text = (): AsyncIterable<string> => decoded(location, file, legacy);
  let head = "";
  for await (const part of text()) if ((head += part).length >= HEAD_CHARS) break;
  const isJson =
    /\.(nd)?jsonl?$/i.test(file) || (!/\.[ct]sv$/i.test(file) && /^\s*[[{]/.test(head));
  yield* isJson
    ? (await import("./json.ts")).jsonRows(text(), reading)
    : (await import("./csv.ts")).csvRows(head, text(), reading);
}

async function survey(
  location: string,
  file: string,
  legacy: boolean,
  signal?: AbortSignal,
): Promise<DataFile> {
  const warnings = new Map<string, ErrorReport>();
  const warn: Reading["warn"] = (kind, warning) =>
    void (warnings.has(kind) || warnings.set(kind, { code: "file", ...warning }));
  if (legacy) {
    const message = "The file is not UTF-8, and is read as Windows-1252.";
    warn("legacy", { message, fix: "Save it as CSV UTF-8.", place: { file } });
  }
  let count = 0;
  for await (const { number } of readRows(location, legacy, { file, warn })) {
    signal?.throwIfAborted();
    count = number;
  }
  if (count === 0) {
    const fix = "A CSV file has the columns' names in its first line, and a row in each other.";
    throw new WirecallError("file", "The data file has no rows.", { fix, place: { file } });
  }
  async function* rows(): AsyncGenerator<Row> {
    let last = 0;
    for await (const row of readRows(location, legacy, { file, warn() {} })) {
      if ((last = row.number) > count) break;
      yield row;
    }
    if (last === count) return;
    throw new WirecallError("file", "The data file changed while it was read.", {
      place: { file },
    });
  }
  return { file, count, warnings: [...warnings.values()], rows };
}

/** Reads the whole file first, so that a fault in its last row is found before any is sent. */
export async function openData(
  location: string,
  file: string,
  signal?: AbortSignal,
): Promise<DataFile> {
  try {
    const stats = await stat(location);
    if (!stats.isFile()) {
      const more = { fix: "Name a CSV, JSON or NDJSON file.", place: { file } };
      throw new WirecallError("file", "It is not a plain file.", more);
    }
    const stamp = JSON.stringify([location, file, stats.ino, stats.size, stats.ctimeMs]);
    if (latest?.stamp === stamp) return latest.data;
    // Excel's plain "CSV" is in the code page of Windows.
    const data = await survey(location, file, false, signal).catch((error: unknown) => {
      if (isUndecodable(error)) return survey(location, file, true, signal);
      throw error;
    });
    if (stats.size > HEAD_CHARS) latest = { stamp, data };
    return data;
  } catch (cause) {
    signal?.throwIfAborted();
    throw isUndecodable(cause) ? notText(file) : fileError(cause, "read the data file", file);
  }
}

function trustFor(root: string, location: string): Need[] {
  return liesIn(root, location) ? [] : [{ kind: "file", subject: realPath(location) }];
}

/** A file that the user has chosen in a dialog needs no further question. */
export async function allowData(root: string, location: string): Promise<void> {
  await grantNeeds(root, trustFor(root, location));
}

/** The `data` of a request, which may hold variables. Outside the workspace it needs trust. */
export async function openRequestData(
  data: string,
  scope: Scope & { root: string },
  { askTrust, signal }: { askTrust?: AskTrust; signal: AbortSignal },
): Promise<DataFile> {
  const expander = createExpander(scope, createVariables(scope, readScope(scope)), { signal });
  const path = (await expander.expand(data, "the data file's path")).trim();
  const { used } = expander;
  const mask = createMask(used.flatMap(({ secret, value }) => (secret && value ? [value] : [])));
  const location = absolutePath(scope.root, path);
  const needs = [...used.flatMap(({ need }) => need ?? []), ...trustFor(scope.root, location)];
  await requireTrust(scope.root, needs, mask, askTrust);
  return openData(location, mask(path), signal);
}
