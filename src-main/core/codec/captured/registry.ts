import type { MetadataEntry } from "../../settings.ts";
import { mediaType, noSuchType } from "./content-type.ts";

/** What is known of a body's messages. */
export interface Subject {
  /** A URL or a path whose last two segments are `pkg.Service` and `Method`. */
  method?: string;
  /** Whether the body is that method's request. Otherwise it is the response. */
  request?: boolean;
  /** A message's name, which wins over the method. */
  type?: string;
}

/** Where a body was captured, which decides its schema and its type. */
export interface BodyContext extends Subject {
  /** The host that the request went to. */
  host?: string;
}

export interface EncodeContext extends BodyContext {
  /** The body that was decoded. Its trailers, unknown fields and wire types are kept. */
  original?: Uint8Array;
}

export interface DecodedBody {
  text: string;
  /** The content type of `text`, for highlighting. */
  contentType: string;
  trailers?: MetadataEntry[];
  /** Why fields have no names, though a type was asked for. */
  notes?: string[];
  /** Where the body is cut or corrupt. `text` then holds what could be read. */
  faults?: { offset: number; reason: string }[];
}

export interface BodyDecoder {
  /** The type comes in lower case and without its parameters. */
  matches(mediaType: string): boolean;
  decode(
    body: Uint8Array,
    contentType: string,
    context: BodyContext,
  ): DecodedBody | Promise<DecodedBody>;
  /** Left out by a decoder that only reads. */
  encode?(
    text: string,
    contentType: string,
    context: EncodeContext,
  ): Uint8Array | Promise<Uint8Array>;
}

export interface DecoderRegistry {
  /** Rejects with the code "no-decoder" when none matches. */
  decode(body: Uint8Array, contentType: string, context?: BodyContext): Promise<DecodedBody>;
  /** Uses the first match that can encode, and rejects with "no-encoder" when none can. */
  encode(text: string, contentType: string, context?: EncodeContext): Promise<Uint8Array>;
}

/** Chooses among decoders by content type. The first that matches wins. */
export function createDecoderRegistry(decoders: readonly BodyDecoder[]): DecoderRegistry {
  return {
    async decode(body, contentType, context = {}) {
      const decoder = decoders.find((one) => one.matches(mediaType(contentType)));
      if (decoder === undefined) throw noSuchType("decoder", contentType);
      return decoder.decode(body, contentType, context);
    },
    async encode(text, contentType, context = {}) {
      const decoder = decoders.find((one) => one.encode && one.matches(mediaType(contentType)));
      if (decoder?.encode === undefined) throw noSuchType("encoder", contentType);
      return decoder.encode(text, contentType, context);
    },
  };
}
