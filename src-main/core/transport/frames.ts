import { plural } from "../text.ts";
import { malformed, PREFIX_BYTES, tooLarge } from "./envelope.ts";

export interface FrameReader {
  push(chunk: Buffer): void;
  /** True while a frame has come in part. */
  isPartial(): boolean;
}

/** Cuts a body into its envelopes. A large one is joined once, when it is complete. */
export function readFrames(
  limit: number,
  onFrame: (flags: number, payload: Buffer) => void,
): FrameReader {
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
        const [flags, length] = [bytes[at] ?? 0, bytes.readUInt32BE(at + 1)];
        // Trailers are no message, so a small limit does not hold for them.
        const most = flags > 1 ? Math.max(limit, 1024 * 1024) : limit;
        if (length > most) throw tooLarge(`A reply of ${plural(length, "byte")} is`, most);
        needed += length;
        if (bytes.length - at < needed) break;
        onFrame(flags, bytes.subarray(at + PREFIX_BYTES, at + needed));
        at += needed;
      }
      size = bytes.length - at;
      held = size > 0 ? [bytes.subarray(at)] : [];
    },
    isPartial: () => size > 0,
  };
}

/** Decodes gRPC-Web's text form, in which each piece of base64 may have its own padding. */
export function base64Decoder(): (chunk: Buffer) => Buffer {
  let rest = "";
  return (chunk) => {
    const text = rest + chunk.toString("latin1").replace(/\s/g, "");
    if (/[^A-Za-z\d+/=]/.test(text)) throw malformed("its text is not base64");
    const whole = text.length - (text.length % 4);
    rest = text.slice(whole);
    const pieces = text.slice(0, whole).split(/=+/);
    return Buffer.concat(pieces.map((piece) => Buffer.from(piece, "base64")));
  };
}
