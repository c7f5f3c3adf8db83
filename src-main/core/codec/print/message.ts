import type { DescMessage } from "@bufbuild/protobuf";
import { MIB } from "../../limits.ts";
import type { Types } from "../../schema/schema.ts";
import { Cursor } from "../wire/cursor.ts";
import { planOf } from "../wire/plan.ts";
import { Records } from "../wire/records.ts";
import type { BytesFormat, BytesWriter } from "./bytes.ts";
import type { Job } from "./job.ts";
import { writeJson } from "./json.ts";
import type { Oddity } from "./oddities.ts";
import { ENOUGH, Output } from "./output.ts";
import { writeText } from "./text-format.ts";

export interface PrintOptions {
  /**
   * 2 unless given. With 0 a message is one line. So is one whose indentation, which can be a
   * hundred times its size, would take it past tens of megabytes.
   */
  indent?: 0 | 2;
  emitDefaults?: boolean;
  protoNames?: boolean;
  format?: "json" | "text";
  /** Shows the fields that the type lacks, keyed by number. */
  unknownFields?: boolean;
  /** Marks groups and fixed-width numbers in fields by number, so that they encode as they came. */
  wireTypes?: boolean;
  /** For JSON. Base64 unless given. A function must not print, since printers share their state. */
  bytes?: BytesFormat | BytesWriter;
  onOddity?: (oddity: Oddity) => void;
}

export interface Printer {
  /**
   * The message as text, with no final newline. It is a promise only while a type or an extension
   * is being fetched. Text longer than `maxChars` is cut there and ends in "…".
   * Malformed bytes throw a "reply" error, with `detail.offset`. `onOddity` stands in for the
   * printer's own, where calls share one.
   */
  print(bytes: Uint8Array, maxChars?: number, onOddity?: Job["onOddity"]): string | Promise<string>;
  /** The same with the types that are loaded now. */
  printNow(bytes: Uint8Array, maxChars?: number): string;
}

interface Attempt {
  indent: boolean;
  /** Leaves out the records of a long list that a preview cannot reach. */
  thin: boolean;
}

/** Keeps a reply full of made-up type names from turning into as many requests. */
const MOST_FETCHES = 256;
const NO_BYTES = new Uint8Array();

// A print runs to its end without waiting, so all printers can share these.
const cursor = new Cursor(NO_BYTES);
const records = new Records();
const out = new Output();

function cut(text: string, maxChars: number): string {
  if (text.length <= maxChars) return text;
  const splitsPair = (text.codePointAt(maxChars - 1) ?? 0) > 0xffff;
  return `${text.slice(0, splitsPair ? maxChars + 1 : maxChars)}…`;
}

/** Prints messages of one type as ProtoJSON or text format; by field number if there is none. */
export function createPrinter(
  type: DescMessage | undefined,
  types: Types,
  options: PrintOptions = {},
): Printer {
  const plan = type && planOf(type);
  const write = options.format === "text" ? writeText : writeJson;
  const indent = options.indent !== 0;
  const fetches = new Map<string, Promise<unknown> | "done">();
  let awaited: Set<Promise<unknown>> | undefined;

  function want(kind: "type" | "extensions", name: string): boolean {
    const key = `${kind} ${name}`;
    if (!fetches.has(key) && fetches.size < MOST_FETCHES) {
      const fetch = kind === "type" ? types.fetchType(name) : types.fetchExtensions(name);
      // What cannot be fetched prints by field number.
      const done = (): unknown => fetches.set(key, "done");
      fetches.set(key, fetch.then(done, done));
    }
    const fetch = fetches.get(key);
    if (fetch instanceof Promise) (awaited ??= new Set()).add(fetch);
    return fetch instanceof Promise;
  }

  const job: Job = {
    cursor,
    records,
    out,
    types,
    emitDefaults: options.emitDefaults ?? false,
    wireTypes: options.wireTypes ?? false,
    protoNames: options.protoNames ?? false,
    unknownFields: options.unknownFields ?? false,
    bytes: options.bytes ?? "base64",
    holder: undefined,
    onOddity: options.onOddity,
    want,
  };

  /** Undefined if the text would be untrue for being thinned, or too long for being indented. */
  function render(bytes: Uint8Array, maxChars: number, how: Attempt): string | undefined {
    awaited = undefined;
    job.holder = undefined;
    cursor.bytes = bytes;
    records.most = how.thin ? maxChars : Infinity;
    // A character takes at most three bytes for each of its UTF-16 units.
    const enough = maxChars * 3 + 3;
    const widest = how.indent ? Math.min(32 * MIB + bytes.length * 12, 400 * MIB) : Infinity;
    out.begin(how.indent, Math.min(enough, widest));
    try {
      records.scan(cursor, 0, bytes.length);
      records.sort(0);
      write(job, plan, 0, 1);
      const text = out.text();
      // Records that merge or replace each other can be many and still print short.
      return records.thinned && text.length <= maxChars ? undefined : text;
    } catch (error) {
      if (error !== ENOUGH) throw error;
      return enough <= widest ? out.text() : undefined;
    } finally {
      cursor.bytes = NO_BYTES;
      records.reset();
      out.release();
    }
  }

  function printNow(bytes: Uint8Array, maxChars = Infinity, onOddity?: Job["onOddity"]): string {
    job.onOddity = onOddity ?? options.onOddity;
    const text =
      (maxChars < Infinity ? render(bytes, maxChars, { indent, thin: true }) : undefined) ??
      render(bytes, maxChars, { indent, thin: false }) ??
      render(bytes, maxChars, { indent: false, thin: false });
    return cut(text ?? "", maxChars);
  }

  const print: Printer["print"] = (bytes, maxChars, onOddity) => {
    const text = printNow(bytes, maxChars, onOddity);
    return awaited ? Promise.all(awaited).then(() => print(bytes, maxChars, onOddity)) : text;
  };

  return { print, printNow };
}
