import { openSource } from "../source.ts";
import type { DataPart } from "./flags.ts";

export interface Body {
  /** Unknown for a pipe, which is sent in chunks. */
  length?: number;
  /** False for a pipe, which cannot be read again after a redirect. */
  repeatable: boolean;
  chunks(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

const [CR, LF] = [0x0d, 0x0a];

function textBody(text: string): Body {
  const bytes = Buffer.from(text);
  return { length: bytes.length, repeatable: true, chunks: () => [bytes] };
}

async function partBody({ flag, value }: DataPart): Promise<Body> {
  if (flag === "data-raw" || !value.startsWith("@")) return textBody(value);
  const path = value.slice(1) || "-";
  const source = openSource(path);
  const repeatable = path !== "-" && source.size !== undefined;
  if (flag !== "data") {
    return {
      length: repeatable ? source.size : undefined,
      repeatable,
      chunks: () => source.chunks(),
    };
  }
  async function* chunks(): AsyncIterable<Uint8Array> {
    for await (const chunk of source.chunks()) {
      yield chunk.filter((byte) => byte !== CR && byte !== LF);
    }
  }
  if (!repeatable) return { repeatable, chunks };
  // Some servers take no chunks, so the file is read once more to learn the length.
  let length = 0;
  for await (const chunk of chunks()) length += chunk.length;
  return { length, repeatable, chunks };
}

/** The parts as curl joins them: with `&`, except before JSON. Nothing is held in memory. */
export async function openBody(parts: DataPart[]): Promise<Body | undefined> {
  if (parts.length === 0) return undefined;
  const bodies: Body[] = [];
  for (const part of parts) {
    if (bodies.length > 0 && part.flag !== "json") bodies.push(textBody("&"));
    bodies.push(await partBody(part));
  }
  const length = bodies.reduce((sum, body) => sum + (body.length ?? NaN), 0);
  return {
    length: Number.isNaN(length) ? undefined : length,
    repeatable: bodies.every((body) => body.repeatable),
    async *chunks() {
      for (const body of bodies) yield* body.chunks();
    },
  };
}
