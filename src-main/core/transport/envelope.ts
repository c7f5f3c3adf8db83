// The frame around each message: a byte of flags, four of length, then the bytes.
import { gunzipSync, gzipSync, inflateSync } from "node:zlib";
import { systemCode, WirecallError } from "../errors.ts";
import { formatBytes } from "../limits.ts";

export const PREFIX_BYTES = 5;
export const COMPRESSED = 1;

export function tooLarge(what: string, limit: number): WirecallError {
  return new WirecallError(
    "limit",
    `${what} over the limit of ${formatBytes(limit)} for a message.`,
    {
      fix: "Raise the largest message size in the settings, or with --max-message-size.",
    },
  );
}

export function malformed(what: string): WirecallError {
  return new WirecallError("reply", `The reply is malformed: ${what}.`, {
    fix: "The fault lies with the server, or with a proxy on the way.",
  });
}

export function envelop(message: Uint8Array, gzip: boolean): Buffer {
  const payload = gzip ? gzipSync(message) : message;
  const frame = Buffer.allocUnsafe(PREFIX_BYTES + payload.length);
  frame[0] = gzip ? COMPRESSED : 0;
  frame.writeUInt32BE(payload.length, 1);
  frame.set(payload, PREFIX_BYTES);
  return frame;
}

/** Stops at the limit, so that a small reply cannot fill the memory. */
export function decompress(bytes: Uint8Array, encoding: string | undefined, limit: number): Buffer {
  if (encoding !== "gzip" && encoding !== "deflate") {
    throw malformed(
      `a message is compressed with ${encoding ?? "an unnamed method"}, not with gzip`,
    );
  }
  try {
    return (encoding === "gzip" ? gunzipSync : inflateSync)(bytes, { maxOutputLength: limit });
  } catch (error) {
    if (systemCode(error) !== "ERR_BUFFER_TOO_LARGE")
      throw malformed(`a message is not ${encoding}`);
    throw tooLarge("A compressed reply expands to a size", limit);
  }
}
