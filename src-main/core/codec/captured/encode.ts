import { Readable } from "node:stream";
import { WirecallError } from "../../errors.ts";
import { plural } from "../../text.ts";
import { type Piece, placeWithin, splitMessages } from "../body/split.ts";
import { ByteSink } from "../wire/byte-sink.ts";
import { JsonTokens } from "../wire/json-tokens.ts";
import { takeMessage } from "../wire/numbered-body.ts";
import { type UsualWire, usualWires } from "../wire/usual-wire.ts";
import { align } from "./align.ts";
import { compress } from "./compression.ts";
import type { BodyShape } from "./content-type.ts";
import { describeFault, messageDecoder } from "./decode.ts";
import { type Body, COMPRESSED, type Frame, frameHeader, payloadOf, readFrames } from "./frames.ts";
import { compactJson, isJson } from "./json-text.ts";
import { encodeNamed } from "./merge.ts";
import type { Naming } from "./naming.ts";

export interface EncodeOptions {
  /** The body that was decoded. What JSON cannot hold is taken from it. */
  original?: Uint8Array;
  /** The file that the text came from, for the place of an error. */
  file?: string;
  /** Refuses any number of messages but one, as a plain body does. */
  single?: boolean;
  warn?: (text: string) => void;
}

/** A message of the original, with the JSON that it decodes to. */
interface Source {
  frame: Frame;
  key: string;
  named: boolean;
  whole: boolean;
}

/** A frame of the original to copy, or a new payload that takes a frame's compression. */
interface Part {
  frame?: Frame;
  payload?: Uint8Array;
}

async function piecesOf(
  text: string,
  typeName: string | undefined,
  file?: string,
): Promise<Piece[]> {
  const pieces: Piece[] = [];
  const chunks = Readable.from([text.replace(/^\ufeff/, "")]);
  try {
    for await (const piece of splitMessages(chunks, { typeName, maxChars: Infinity }))
      pieces.push(piece);
  } catch (error) {
    throw placeWithin(error, { text, line: 1, column: 1 }, file);
  }
  return pieces;
}

async function sourcesOf(body: Body, shape: BodyShape, naming: Naming): Promise<Source[]> {
  const decode = messageDecoder(shape, naming, { indent: 0 });
  const sources: Source[] = [];
  for (const frame of body.frames) {
    if (frame.kind !== "message") continue;
    const { text, named, fault } = await decode(body, frame);
    const isCompact = shape.codec === "proto" && !text.includes("\\u");
    sources.push({
      frame,
      key: isCompact ? text : (compactJson(text) ?? text),
      named,
      whole: !fault,
    });
  }
  return sources;
}

function encodeJson(piece: Piece): Uint8Array {
  const compact = compactJson(piece.text);
  if (compact !== undefined && isJson(compact)) return Buffer.from(compact);
  throw new WirecallError("body", "The message is not valid JSON.", {
    place: { line: 1, column: 1 },
  });
}

function encodeByNumber(
  piece: Piece,
  { failure }: Naming,
  original: Uint8Array | undefined,
  usualWire: UsualWire,
): Uint8Array {
  // Names that no type explains are better told by the reason why the type is missing.
  if (failure && /^\{\s*"\D/.test(piece.text)) throw failure;
  const tokens = new JsonTokens(piece.text);
  const bytes = takeMessage(tokens, original, usualWire);
  tokens.expect("end", "the end of the message");
  return bytes;
}

/** Puts messages where the original had its own, and any more behind the last of those. */
function arrange(body: Body, messages: Part[]): Part[] {
  const last = body.frames.findLastIndex(({ kind }) => kind === "message");
  const parts: Part[] = last < 0 ? [...messages] : [];
  let used = 0;
  body.frames.forEach((frame, index) => {
    const until = frame.kind !== "message" ? used : index === last ? Infinity : used + 1;
    for (; used < Math.min(until, messages.length); used++) parts.push(messages[used] as Part);
    if (frame.kind !== "message" && !frame.fault) parts.push({ frame });
  });
  return parts;
}

function join(body: Body, parts: Part[]): Buffer {
  const sink = new ByteSink();
  for (const { frame, payload } of parts) {
    if (payload === undefined) {
      sink.copy(body.bytes, frame?.offset, frame?.end);
      continue;
    }
    const packed = frame?.compression ? compress(payload, frame.compression) : payload;
    if (body.framing !== "plain")
      sink.copy(frameHeader(frame?.compression ? COMPRESSED : 0, packed.length));
    sink.copy(packed);
  }
  return sink.view();
}

/** Turns decoded JSON back into a body. With nothing edited, that is the original itself. */
export async function encodeCaptured(
  text: string,
  shape: BodyShape,
  naming: Naming,
  { original, file, single, warn }: EncodeOptions = {},
): Promise<Uint8Array> {
  const { type, types } = naming;
  const { framing } = shape;
  const body = original
    ? readFrames(original, framing)
    : { framing, bytes: new Uint8Array(), frames: [] };
  const pieces = await piecesOf(text, type?.typeName, file);
  const sources = await sourcesOf(body, shape, naming);
  const keys = sources.length > 0 ? pieces.map((piece) => compactJson(piece.text) ?? "") : [];
  const isUnedited =
    pieces.length === sources.length && keys.every((key, at) => key === sources[at]?.key);
  if (original && isUnedited) return original;
  // More likely a command before this one failed than that every message is meant to go.
  if (text.trim() === "" && sources.length > 0 && !single && framing !== "plain") {
    throw new WirecallError("body", "The text is empty.", {
      fix: "Write [] for a body with no messages.",
    });
  }

  const usualWire = usualWires(sources.map(({ frame }) => payloadOf(body, frame)));
  const matches = align(
    keys,
    sources.map(({ key }) => key),
  );
  const messages: Part[] = [];
  for (const [index, piece] of pieces.entries()) {
    const source = sources[matches[index] ?? -1];
    if (source?.whole && source.key === keys[index]) {
      messages.push({ frame: source.frame });
      continue;
    }
    const old = source && payloadOf(body, source.frame);
    const staysNumbered = source?.named === false && !/^\{\s*"\D/.test(piece.text);
    try {
      const payload =
        shape.codec === "json"
          ? encodeJson(piece)
          : type && !staysNumbered
            ? await encodeNamed(
                piece.text,
                { type, types },
                source?.named ? old : undefined,
                usualWire,
                warn,
              )
            : encodeByNumber(piece, naming, old, usualWire);
      messages.push({ frame: source?.frame, payload });
    } catch (error) {
      throw placeWithin(error, piece, file);
    }
  }
  // Only now, so that text which is no JSON is told as that, and not counted as messages.
  if ((single || framing === "plain") && pieces.length !== 1) {
    const message = `One message is needed, and the text has ${plural(pieces.length, "message")}.`;
    const several = single ? "Keep only one." : "For several, use a content type with frames.";
    const fix = pieces.length === 0 ? "Write {} for an empty message." : several;
    throw new WirecallError("body", message, { fix });
  }
  const lost = sources.find(({ whole }) => !whole)?.frame ?? body.frames.find(({ fault }) => fault);
  if (lost) {
    const why = lost.fault ? ` ${describeFault(lost.fault)}` : "";
    warn?.(`What could not be read of the original is left out.${why}`);
  }
  const bytes = join(body, arrange(body, messages));
  // An original whose base64 some tool had already undone is answered in the same form.
  const isText = framing === "grpc-web-text" && body.bytes !== original;
  return isText ? Buffer.from(bytes.toString("base64")) : bytes;
}
