// The request and reply of a call that failed, short and without secrets.
import type { CallTarget } from "../../client/prepare.ts";
import type { CallResult } from "../../client/result.ts";
import { type BytesFormat, maskingBytes, printableText } from "../../codec/print/bytes.ts";
import { warnOfOddities } from "../../codec/print/oddities.ts";
import { createPrinter } from "../../codec/print/message.ts";
import { messageOf } from "../../errors.ts";
import type { MetadataEntry, RequestSpec } from "../../settings.ts";
import { statusName } from "../../transport/status.ts";
import type { Exchange } from "../run-result.ts";
import { maskMetadata } from "../variables/credentials.ts";

export interface Exchanged {
  spec: RequestSpec;
  /** With what auth added, once the call has asked for it. */
  metadata?: MetadataEntry[];
  target?: CallTarget;
  result?: CallResult;
  /** The last few. */
  replies: Uint8Array[];
}

export interface Showing {
  mask: (text: string) => string;
  warn: (text: string) => void;
  bytes?: BytesFormat;
}

const MOST_CHARS = 8000;
/** Printed beyond a cut and then dropped, so that no cut leaves the start of a secret unmasked. */
const MARGIN_CHARS = 32_768;

/** Undefined for base64. */
function spelled(bytes: Uint8Array, format: BytesFormat): string | undefined {
  if (format === "hex") return `{"hex": "${Buffer.from(bytes).toString("hex")}"}`;
  const text = format === "text" ? printableText(bytes) : undefined;
  return text === undefined ? undefined : `{"text": ${JSON.stringify(text)}}`;
}

export async function exchangeOf(
  { spec, metadata = spec.metadata, target, result, replies }: Exchanged,
  { mask, warn, bytes = "base64" }: Showing,
): Promise<Exchange> {
  function shown(text: string): string {
    const masked = mask(text.slice(0, MOST_CHARS + MARGIN_CHARS));
    // Masking shortens a text, which must not bring its unmasked end before the cut.
    const room = text.length > MOST_CHARS + MARGIN_CHARS ? masked.length - MARGIN_CHARS : Infinity;
    const kept = masked.slice(0, Math.max(Math.min(room, MOST_CHARS), 0));
    return kept.length < masked.length ? `${kept}…` : kept;
  }
  const entries = (list: MetadataEntry[] = []): MetadataEntry[] =>
    // The details are shown decoded.
    maskMetadata(
      list.filter(({ name }) => name !== "grpc-status-details-bin"),
      spec.auth,
      shown,
    );
  const request = {
    method: target?.method ?? mask(spec.method ?? ""),
    metadata: entries(metadata),
    body: shown(spec.body?.trimEnd() ?? ""),
  };
  if (!target || !result?.started) return { request };
  const printer = createPrinter(target.descriptor?.output, target.types, {
    unknownFields: true,
    bytes: (field, value) => maskingBytes(mask)(field, value) ?? spelled(value, bytes),
    onOddity: warnOfOddities(warn, true),
  });
  const messages: string[] = [];
  for (const message of replies) {
    try {
      messages.push(shown(await printer.print(message, MOST_CHARS + MARGIN_CHARS)));
    } catch (error) {
      messages.push(messageOf(error));
    }
  }
  const ended = result.outcome.type === "status" ? result.outcome : undefined;
  const reply = {
    headers: entries(result.headers),
    count: result.received,
    messages,
    status: ended && statusName(ended.status.code),
    statusMessage: shown(ended?.status.message ?? ""),
    details: (ended?.details ?? []).map(({ type, json }) => ({ type, json: shown(json) })),
    trailers: entries(result.trailers),
  };
  return { request, reply };
}
