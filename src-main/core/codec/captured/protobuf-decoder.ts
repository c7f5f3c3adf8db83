import { loadSchema } from "../../schema/load.ts";
import type { Schema } from "../../schema/schema.ts";
import type { SchemaSettings } from "../../settings.ts";
import { readsArrays } from "../body/syntax/parse.ts";
import { type BodyShape, noSuchType, shapeOf } from "./content-type.ts";
import { messageDecoder, noteOf } from "./decode.ts";
import { encodeCaptured } from "./encode.ts";
import { payloadOf, readFrames } from "./frames.ts";
import { hostOf, matchHost } from "./hosts.ts";
import { findNaming, type Naming } from "./naming.ts";
import type { BodyContext, BodyDecoder, DecodedBody } from "./registry.ts";
import { readTrailers } from "./trailers.ts";

type SchemaFiles = Omit<SchemaSettings, "reflect">;

export interface ProtobufDecoderOptions {
  /** The schema for a host that the table lacks. */
  schema?: SchemaFiles;
  /** Schemas by host: an exact name, or `*.example.com`. Each is loaded when first needed. */
  hosts?: Record<string, SchemaFiles>;
}

/**
 * One message as it is, and any other number of them as a list, so that the text is JSON.
 * @internal
 */
function joinMessages(texts: string[], { type }: Naming): string {
  if (texts.length === 1 || readsArrays(type?.typeName ?? "")) return texts.join("\n");
  return texts.length === 0 ? "[]" : `[\n  ${texts.join(",\n").replaceAll("\n", "\n  ")}\n]`;
}

async function decodeWhole(
  bytes: Uint8Array,
  shape: BodyShape,
  naming: Naming,
): Promise<DecodedBody> {
  const body = readFrames(bytes, shape.framing);
  const decode = messageDecoder(shape, naming);
  const texts: string[] = [];
  const notes = new Set([noteOf(naming)]);
  const trailers = [];
  const faults = [];
  for (const frame of body.frames) {
    const message = frame.kind === "message" ? await decode(body, frame) : undefined;
    const fault = message?.fault ?? frame.fault;
    if (message) texts.push(message.text);
    if (fault) faults.push(fault);
    notes.add(message?.note);
    if (frame.kind !== "trailers") continue;
    trailers.push((await readTrailers(payloadOf(body, frame), body.framing, naming.types)).entries);
  }
  return {
    text: joinMessages(texts, naming),
    contentType: "application/json",
    trailers: trailers.flat(),
    notes: [...notes].filter((note) => note !== undefined),
    faults,
  };
}

/** Decodes and encodes plain protobuf, gRPC frames, gRPC-Web and Connect. */
export function protobufDecoder({
  schema = {},
  hosts = {},
}: ProtobufDecoderOptions = {}): BodyDecoder {
  const loads = new Map<SchemaFiles, Promise<Schema>>();

  async function prepare(contentType: string, context: BodyContext): Promise<[BodyShape, Naming]> {
    const shape = shapeOf(contentType);
    if (shape === undefined) throw noSuchType("decoder", contentType);
    const pattern = matchHost(Object.keys(hosts), hostOf(context));
    const files = (pattern !== undefined && hosts[pattern]) || schema;
    const load = loads.get(files) ?? loadSchema(files);
    loads.set(files, load);
    load.catch(() => loads.delete(files));
    return [shape, await findNaming(await load, context, shape)];
  }

  return {
    matches: (mediaType) => shapeOf(mediaType) !== undefined,
    decode: async (body, contentType, context) =>
      decodeWhole(body, ...(await prepare(contentType, context))),
    encode: async (text, contentType, context) =>
      encodeCaptured(text, ...(await prepare(contentType, context)), {
        original: context.original,
      }),
  };
}
