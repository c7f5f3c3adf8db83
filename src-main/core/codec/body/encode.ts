import type { DescMessage } from "@bufbuild/protobuf";
import { type ErrorReport, toReport, WirecallError } from "../../errors.ts";
import { DEFAULT_MAX_MESSAGE_BYTES, formatBytes } from "../../limits.ts";
import type { Types } from "../../schema/schema.ts";
import { placeAt, plural } from "../../text.ts";
import { type BytesValue, ENOUGH, type Job, type NamedFile, type Numbered, refuse } from "./job.ts";
import { writeMessage } from "./message.ts";
import { parseBody, streamMessages } from "./syntax/parse.ts";
import type { Fault, Language, Node, Span, Tree } from "./syntax/tree.ts";
import { hasJsonForm } from "./well-known.ts";
import { Writer } from "./writer.ts";

export type ReadBodyFile = (file: NamedFile) => Promise<Uint8Array>;

export interface BodyOptions {
  /** JSON unless given. */
  format?: Language;
  /** Whether the call takes any number of messages. */
  stream?: boolean;
  /** Lets an Any name its type with no slash before it, which not every server reads. */
  bareTypeNames?: boolean;
  numbered?: Numbered;
  /** What a fault says takes the body, if that is no method. */
  subject?: string;
  /** Without it, a body that names a file is refused. */
  readFile?: ReadBodyFile;
  /** Hears of the values that are not sent as they read, once the whole body has proved sound. */
  onWarning?: (warning: ErrorReport) => void;
  quotedNumbers?: Job["quotedNumbers"];
}

export interface Reading {
  /** In the order of the text. */
  faults: Fault[];
  /** Each message's place in the tree, and its bytes, which are sound only if there is no error. */
  nodes: Node[];
  messages: Uint8Array[];
  /** Empty unless the body was read for an editor. */
  bytesValues: BytesValue[];
}

type Taker = Required<Pick<BodyOptions, "stream" | "subject">>;

/** Keeps a body full of made-up type names from turning into as many requests. */
const MOST_FETCHES = 64;
const MOST_FILE_BYTES = 4 * DEFAULT_MAX_MESSAGE_BYTES;
const MOST_WARNINGS = 10;
const NOTHING: Node = { kind: "object", start: 0, end: 0, members: [], closed: false };

// A walk runs to its end without waiting, so all can share one buffer.
const out = new Writer();

function messagesOf(job: Job, type: DescMessage, tree: Tree, { stream, subject }: Taker): Node[] {
  const all = streamMessages(tree, type.typeName);
  if (stream) return all;
  const second = all[1];
  if (second === undefined) return [tree.roots[0] ?? NOTHING];
  const message = `${subject} takes one message, and the body has ${plural(all.length, "message")}.`;
  refuse(job, { start: second.start, end: second.start + 1 }, message, "Keep only one.");
  return all;
}

function walk(job: Job, type: DescMessage, tree: Tree, taker: Taker): Reading {
  const nodes = messagesOf(job, type, tree, taker);
  const messages: Uint8Array[] = [];
  out.size = 0;
  try {
    for (const node of nodes) {
      if (node !== NOTHING || !hasJsonForm(type)) {
        writeMessage(job, type, node, taker.subject, 1);
      }
      messages.push(out.take());
    }
  } catch (error) {
    if (error !== ENOUGH) throw error;
  }
  const faults = job.faults.sort((a, b) => a.start - b.start);
  return { faults, nodes, messages, bytesValues: job.bytesValues ?? [] };
}

/** A file that cannot be read is a fault at its place. A question of trust is passed on. */
async function readFiles(
  wanted: NamedFile[],
  read: ReadBodyFile,
  into: Map<number, Uint8Array | ErrorReport>,
): Promise<void> {
  let size = 0;
  for (const file of wanted) {
    const content = await read(file).catch((error: unknown) => {
      const report = toReport(error);
      if (report.code === "trust" || report.code === "cancelled") throw error;
      return report;
    });
    into.set(file.start, content);
    if (content instanceof Uint8Array) size += content.length;
    if (size <= MOST_FILE_BYTES) continue;
    const message = `The body's files are over the limit of ${formatBytes(MOST_FILE_BYTES)} in all.`;
    throw new WirecallError("limit", message, { fix: "Send them in several calls." });
  }
}

/**
 * Checks and encodes a body in one walk, so the editor's marks and a refusal to send cannot differ.
 * With `variables`, it reads for an editor: they are let stand, and warnings are noted too.
 */
export async function readBody(
  type: DescMessage,
  text: string,
  types: Types,
  options: BodyOptions & { variables?: readonly Span[] },
): Promise<Reading> {
  const language = options.format ?? "json";
  const tree = parseBody(text, language, options.variables);
  if (tree.faults.length > 0)
    return { faults: tree.faults, nodes: [], messages: [], bytesValues: [] };
  const { stream = false, subject = stream ? "The stream" : "The method" } = options;
  const { readFile } = options;
  const files = readFile && new Map<number, Uint8Array | ErrorReport>();
  const advise = options.variables !== undefined;
  for (const asked: string[] = []; ;) {
    const job: Job = {
      text,
      language,
      registry: types.registry,
      out,
      faults: [],
      bareTypeNames: options.bareTypeNames ?? options.numbered !== undefined,
      numbered: options.numbered,
      advise,
      notesChanges: advise || options.onWarning !== undefined,
      quotedNumbers: options.quotedNumbers,
      bytesValues: advise ? [] : undefined,
      files,
      wantedFiles: [],
      wantedTypes: [],
      wantedExtensions: [],
    };
    const reading = walk(job, type, tree, { stream, subject });
    if (readFile && files && job.wantedFiles.length > 0) {
      await readFiles(job.wantedFiles, readFile, files);
      continue;
    }
    if (job.wantedTypes.length + job.wantedExtensions.length === 0) return reading;
    const isNew = (key: string): boolean =>
      asked.length < MOST_FETCHES && !asked.includes(key) && asked.push(key) > 0;
    const fetched = await Promise.all([
      ...job.wantedTypes.filter(isNew).map((name) => types.fetchType(name)),
      ...job.wantedExtensions
        .filter((name) => isNew(`[${name}]`))
        .map((name) => types.fetchExtensions(name)),
    ]);
    if (!fetched.includes(true)) return reading;
  }
}

function warningsOf(text: string, faults: Fault[]): ErrorReport[] {
  return faults.slice(0, MOST_WARNINGS + 1).map(({ message, fix, start }, index) => ({
    code: "body",
    place: placeAt(text, start),
    ...(index < MOST_WARNINGS
      ? { message, fix }
      : { message: "From here on, more values are not sent as they read." }),
  }));
}

/**
 * Turns a body into messages, or throws a "body" error for its first fault. A stream's messages
 * follow one another or stand in an array. No text is one empty message, and for a stream none.
 */
export async function encodeBody(
  type: DescMessage,
  text: string,
  types: Types,
  options: BodyOptions = {},
): Promise<Uint8Array[]> {
  const { faults, messages } = await readBody(type, text, types, options);
  const first = faults.find(({ level }) => level === "error");
  if (first === undefined) {
    if (options.onWarning) warningsOf(text, faults).forEach((one) => options.onWarning?.(one));
    return messages;
  }
  throw new WirecallError("body", first.message, {
    fix: first.fix,
    place: placeAt(text, first.start),
    detail: first.unknownField && { unknownField: first.unknownField },
  });
}
