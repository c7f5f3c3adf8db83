// The frame around each message: a byte of flags, four of length, then the bytes.
import { gunzipSync, gzipSync, inflateSync } from "node:zlib";
import { systemCode } from "../../errors.ts";
import { MIB } from "../../limits.ts";
import { plural } from "../../text.ts";
import { malformed, tooLarge } from "../reply-errors.ts";

const PREFIX_BYTES = 5;
export const COMPRESSED = 1;

export function envelop(message: Uint8Array, gzip: boolean): Buffer {
  const payload = gzip ? gzipSync(message) : message;
  const frame = Buffer.allocUnsafe(PREFIX_BYTES + payload.length);
  frame[0] = gzip ? COMPRESSED : 0;
  frame.writeUInt32BE(payload.length, 1);
  frame.set(payload, PREFIX_BYTES);
  return frame;
}

/** Stops at the limit, so that a small reply cannot fill the memory. */
export function decompress(bytes: Buffer, encoding: string | undefined, limit: number): Buffer {
  if (encoding === undefined || encoding === "identity")
    throw malformed("a message is marked as compressed, and no header says how");
  if (encoding !== "gzip" && encoding !== "deflate")
    throw malformed(`a message is compressed with ${encoding}, not with gzip`);
  if (bytes.length === 0) return bytes;
  try {
    return (encoding === "gzip" ? gunzipSync : inflateSync)(bytes, { maxOutputLength: limit });
  } catch (error) {
    if (systemCode(error) !== "ERR_BUFFER_TOO_LARGE")
      throw malformed(`a message is not ${encoding}`);
    throw tooLarge("A compressed reply expands to a size", limit);
  }
}

export interface EnvelopeReader {
  push(chunk: Buffer): void;
  /** True while an envelope has come in part. */
  isPartial(): boolean;
}

/**
 * Cuts a body into its envelopes. A large one is joined once, when it is complete. `endFlag` marks
 * the envelope that holds the status, in the protocols that have one.
 */
export function readEnvelopes(
  { limit, endFlag = 0 }: { limit: number; endFlag?: number },
  onEnvelope: (flags: number, payload: Buffer) => void,
): EnvelopeReader {
  let held: Buffer[] = [];
  let size = 0;
  let needed = PREFIX_BYTES;
  return {
    push(chunk) {
      held.push(chunk);
      size += chunk.length;
      if (size < needed) return;
      const bytes = held.length === 1 ? chunk : Buffer.concat(held);
      let at = 0;
      for (needed = PREFIX_BYTES; bytes.length - at >= PREFIX_BYTES; needed = PREFIX_BYTES) {
        const flags = bytes[at] ?? 0;
        const length = bytes.readUInt32BE(at + 1);
        if (flags & ~(COMPRESSED | endFlag))
          throw malformed(`a message has the unknown flags ${flags}`);
        // A status is no message, so a small limit does not hold for it.
        const most = flags & endFlag ? Math.max(limit, MIB) : limit;
        if (length > most) throw tooLarge(`A reply of ${plural(length, "byte")} is`, most);
        needed += length;
        if (bytes.length - at < needed) break;
        onEnvelope(flags, bytes.subarray(at + PREFIX_BYTES, at + needed));
        at += needed;
      }
      size = bytes.length - at;
      held = size > 0 ? [bytes.subarray(at)] : [];
    },
    isPartial: () => size > 0,
  };
}
