// Where a response goes.
import { open } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import { pipeline, type Transform } from "node:stream";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { messageOf, WirecallError } from "../../core/errors.ts";
import { fileError } from "../../core/files.ts";
import { plural } from "../../core/text.ts";
import { write } from "../output.ts";
import { safeText } from "../safe-text.ts";

export interface Sink {
  write(bytes: Uint8Array): Promise<void>;
  close(): Promise<void>;
}

const DECOMPRESSORS = new Map<string, () => Transform>([
  ["gzip", createUnzip],
  ["deflate", createUnzip],
  ["br", createBrotliDecompress],
]);

/** A terminal gets safe text that ends in a line break. */
function terminalSink(): Sink {
  const decoder = new TextDecoder();
  let held = "";
  let last = "\n";
  const show = (text: string): Promise<void> => {
    last = text.at(-1) ?? last;
    return write(safeText(text));
  };
  return {
    write(bytes) {
      const text = held + decoder.decode(bytes, { stream: true });
      // A carriage return is harmless only if a line feed comes next.
      held = text.endsWith("\r") ? "\r" : "";
      return show(held ? text.slice(0, -1) : text);
    },
    async close() {
      await show(held + decoder.decode());
      if (last !== "\n") await write("\n");
    },
  };
}

/** The file is opened by the first write, so a request that fails leaves it as it was. */
function fileSink(path: string): Sink {
  let file: ReturnType<typeof open> | undefined;
  return {
    async write(bytes) {
      try {
        await (await (file ??= open(path, "w"))).writeFile(bytes);
      } catch (cause) {
        throw fileError(cause, "write", path);
      }
    },
    close: async () => (await file?.catch(() => undefined))?.close(),
  };
}

export function openSink(path: string | undefined): Sink {
  if (path !== undefined && path !== "-") return fileSink(path);
  return process.stdout.isTTY ? terminalSink() : { write, close: () => Promise.resolve() };
}

/** The status line and the headers, one character to a byte. */
export function headLines(response: IncomingMessage): string[] {
  const { httpVersion, statusCode, statusMessage, rawHeaders } = response;
  const headers = rawHeaders.flatMap((name, at) =>
    at % 2 ? [] : `${name}: ${rawHeaders[at + 1]}`,
  );
  return [`HTTP/${httpVersion} ${statusCode} ${statusMessage}`, ...headers];
}

export async function copyBody(
  response: IncomingMessage,
  sink: Sink,
  decompress: boolean,
): Promise<void> {
  const encoding = decompress ? response.headers["content-encoding"]?.toLowerCase() : undefined;
  const decompressor = DECOMPRESSORS.get(encoding ?? "")?.();
  // A failure reaches the loop below through the last stream.
  const chunks = decompressor ? pipeline(response, decompressor, () => undefined) : response;
  let size = 0;
  await sink.write(new Uint8Array());
  try {
    for await (const chunk of chunks as AsyncIterable<Buffer>) {
      size += chunk.length;
      await sink.write(chunk);
    }
  } catch (cause) {
    if (cause instanceof WirecallError) throw cause;
    const message = `The response broke off after ${plural(size, "byte")} (${messageOf(cause)}).`;
    throw new WirecallError("reply", message, { cause });
  }
}
