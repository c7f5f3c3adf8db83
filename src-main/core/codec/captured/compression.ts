import zlib from "node:zlib";
import { systemCode } from "../../errors.ts";
import { DEFAULT_MAX_MESSAGE_BYTES, formatBytes } from "../../limits.ts";

type Transform = (bytes: Uint8Array, options?: zlib.ZlibOptions) => Buffer;

// Node has zstd from 22.15.
const { zstdCompressSync, zstdDecompressSync } = zlib as unknown as Record<
  string,
  Transform | undefined
>;

// Brotli's usual quality takes a minute for what this one does in a second.
const brotli: Transform = (bytes) =>
  zlib.brotliCompressSync(bytes, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 5 } });

const CODINGS = {
  gzip: { pack: zlib.gzipSync, unpack: zlib.gunzipSync },
  deflate: { pack: zlib.deflateSync, unpack: zlib.inflateSync },
  zstd: { pack: zstdCompressSync, unpack: zstdDecompressSync },
  br: { pack: brotli, unpack: zlib.brotliDecompressSync },
} satisfies Record<string, Record<string, Transform | undefined>>;

export type Compression = keyof typeof CODINGS;

/** A capture seldom keeps the header that names the compression, so the bytes are asked. */
function sniffCompression(bytes: Uint8Array): Compression | undefined {
  const [first = 0, second = 0, third, fourth] = bytes;
  if (first === 0x1f && second === 0x8b) return "gzip";
  if (first === 0x28 && second === 0xb5 && third === 0x2f && fourth === 0xfd) return "zstd";
  return (first & 0x8f) === 8 && (first * 256 + second) % 31 === 0 ? "deflate" : undefined;
}

export interface Unpacked {
  compression?: Compression;
  /** Absent when none of it can be read. */
  bytes?: Uint8Array;
  problem?: string;
}

/** Decompresses at most `room` bytes. Of a cut gzip or deflate stream it gives the start. */
export function decompress(packed: Uint8Array, room: number): Unpacked {
  const sniffed = sniffCompression(packed);
  // Brotli has no signature.
  const compression = sniffed ?? "br";
  const unpack: Transform | undefined = CODINGS[compression].unpack;
  if (unpack === undefined) return { compression, problem: "zstd needs Node 22.15 or later" };
  const options = {
    maxOutputLength: Math.max(room, 1),
    chunkSize: packed.length < 256 ? 1024 : 65536,
  };
  try {
    try {
      return { compression, bytes: unpack(packed, options) };
    } catch (error) {
      if (systemCode(error) !== "Z_BUF_ERROR" || !sniffed || sniffed === "zstd") throw error;
      const bytes = unpack(packed, { ...options, finishFlush: zlib.constants.Z_SYNC_FLUSH });
      return { compression, bytes, problem: `the ${compression} data is cut short` };
    }
  } catch (error) {
    if (systemCode(error) === "ERR_BUFFER_TOO_LARGE") {
      const limit = formatBytes(DEFAULT_MAX_MESSAGE_BYTES);
      return { compression, problem: `decompressed, the body is over the limit of ${limit}` };
    }
    if (sniffed) return { compression, problem: `the ${sniffed} data is corrupt` };
    return { problem: "it is marked as compressed, but is not gzip, deflate, Brotli or zstd" };
  }
}

export function compress(bytes: Uint8Array, compression: Compression): Uint8Array {
  const pack: Transform | undefined = CODINGS[compression].pack;
  return (pack ?? zlib.gzipSync)(bytes);
}
