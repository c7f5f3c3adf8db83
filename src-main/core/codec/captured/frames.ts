// gRPC, gRPC-Web and Connect streams frame a message alike: a byte of flags, and a 32-bit length.
import { DEFAULT_MAX_MESSAGE_BYTES } from "../../limits.ts";
import { decodeText, plural } from "../../text.ts";
import { readBase64 } from "../wire/byte-text.ts";
import { type Fault, firstFault } from "../wire/cursor.ts";
import { type Compression, decompress } from "./compression.ts";
import type { Framing } from "./content-type.ts";

export const HEADER_BYTES = 5;
export const COMPRESSED = 0x01;
export const END_OF_STREAM = 0x02;
export const TRAILERS = 0x80;
const MOST_FAILURES = 8;

const TRAILER_FLAG: Record<Framing, number> = {
  plain: 0,
  grpc: 0,
  "grpc-web": TRAILERS,
  "grpc-web-text": TRAILERS,
  connect: END_OF_STREAM,
};

export interface Frame {
  /** `unreadable` is a frame that cannot be decompressed, or bytes that are no frame. */
  kind: "message" | "trailers" | "unreadable";
  /** The header lies from `offset` to `start`, and the payload from there to `end`. */
  offset: number;
  start: number;
  end: number;
  compression?: Compression;
  unpacked?: Uint8Array;
  fault?: Fault;
}

export interface Body {
  framing: Framing;
  /** What the offsets count in. For gRPC-Web text, these are the bytes behind the base64. */
  bytes: Uint8Array;
  frames: Frame[];
}

export function payloadOf({ bytes }: Body, frame: Frame): Uint8Array {
  return frame.unpacked ?? bytes.subarray(frame.start, frame.end);
}

/** Decompresses the frames of one body, within one limit for them all. */
function unpacker(bytes: Uint8Array): (frame: Frame) => void {
  let room = DEFAULT_MAX_MESSAGE_BYTES;
  let failures = 0;
  return (frame) => {
    // A failure can cost as much as the whole limit, so not every frame may have one.
    const result =
      failures < MOST_FAILURES
        ? decompress(bytes.subarray(frame.start, frame.end), room)
        : { problem: `it is left compressed, since ${MOST_FAILURES} frames before it failed` };
    frame.compression = result.compression;
    frame.unpacked = result.bytes;
    if (result.problem) frame.fault ??= { offset: frame.start, reason: result.problem };
    room -= result.bytes?.length ?? 0;
    if (result.bytes !== undefined) return;
    frame.kind = "unreadable";
    failures++;
  };
}

/** A body with no frames, which HTTP may have compressed as a whole. */
function plainFrame(bytes: Uint8Array): Frame {
  const frame: Frame = { kind: "message", offset: 0, start: 0, end: bytes.length };
  if (firstFault(bytes) === undefined) return frame;
  const packed = { ...frame };
  unpacker(bytes)(packed);
  // No message starts as gzip does. Any other compression must prove itself.
  const isSound = packed.unpacked?.length && !packed.fault && !firstFault(packed.unpacked);
  return packed.compression === "gzip" || isSound ? packed : frame;
}

export function frameAt(bytes: Uint8Array, offset: number, framing: Framing): Frame {
  const flags = bytes[offset] ?? 0;
  const left = bytes.length - offset - HEADER_BYTES;
  const isKnown = (flags & ~(COMPRESSED | TRAILER_FLAG[framing])) === 0;
  if (!isKnown || left < 0) {
    const reason = isKnown
      ? `a frame's header needs ${HEADER_BYTES} bytes and has ${left + HEADER_BYTES}`
      : `no frame starts with 0x${flags.toString(16).padStart(2, "0")}`;
    return {
      kind: "unreadable",
      offset,
      start: offset,
      end: bytes.length,
      fault: { offset, reason },
    };
  }
  const start = offset + HEADER_BYTES;
  let length = 0;
  for (let at = offset + 1; at < start; at++) length = length * 256 + (bytes[at] ?? 0);
  const kind = flags & TRAILER_FLAG[framing] ? "trailers" : "message";
  if (length <= left) return { kind, offset, start, end: start + length };
  const reason = `the frame needs ${plural(length, "byte")} and has ${left}`;
  return { kind, offset, start, end: bytes.length, fault: { offset, reason } };
}

function splitFrames(bytes: Uint8Array, framing: Framing): Frame[] {
  if (framing === "plain") return [plainFrame(bytes)];
  const unpack = unpacker(bytes);
  const frames: Frame[] = [];
  for (let offset = 0; offset < bytes.length;) {
    const frame = frameAt(bytes, offset, framing);
    const isPacked = (bytes[offset] ?? 0) & COMPRESSED && frame.end > frame.start;
    if (frame.kind !== "unreadable" && isPacked) unpack(frame);
    frames.push(frame);
    offset = frame.end;
  }
  return frames;
}

/** Whether bytes are frames and no text, as after a tool has already undone the base64. */
function startsWithFrame([first = 0, second, third]: Uint8Array): boolean {
  return (
    (first & ~(COMPRESSED | TRAILERS)) === 0 && !(first === 0 && second === 0x41 && third === 0)
  );
}

/** Splits a body into frames. It never throws on what the bytes hold: a frame has the fault. */
export function readFrames(body: Uint8Array, framing: Framing): Body {
  if (framing !== "grpc-web-text" || startsWithFrame(body)) {
    return { framing, bytes: body, frames: splitFrames(body, framing) };
  }
  const isWide = body[0] === 0xff || body[0] === 0xfe || body[0] === 0 || body[1] === 0;
  const { bytes, fault } = readBase64(textOf(body, isWide));
  const frames = splitFrames(bytes, framing);
  if (fault) {
    const end = bytes.length;
    const reason = `the base64 breaks off at character ${fault.index + 1}: ${fault.reason}`;
    frames.push({
      kind: "unreadable",
      offset: end,
      start: end,
      end,
      fault: { offset: end, reason },
    });
  }
  return { framing, bytes, frames };
}

function textOf(body: Uint8Array, isWide: boolean): string {
  try {
    if (isWide) return decodeText(body, "The body");
  } catch {
    // Then it is no text at all, which the base64 reader says with an offset.
  }
  return new TextDecoder().decode(body);
}

export function frameHeader(flags: number, length: number): Uint8Array {
  const header = Buffer.allocUnsafe(HEADER_BYTES);
  header.writeUInt32BE(length, header.writeUInt8(flags));
  return header;
}
