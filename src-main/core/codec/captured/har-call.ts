// What became of a captured call, and the request that would make it again.
import type { Types } from "../../schema/schema.ts";
import type { MetadataEntry, Protocol, RequestSpec } from "../../settings.ts";
import { WirecallError } from "../../errors.ts";
import { statusName } from "../../transport/status.ts";
import { createPrinter } from "../print/message.ts";
import type { Framing } from "./content-type.ts";
import { describeFault, messageDecoder } from "./decode.ts";
import { payloadOf, readFrames } from "./frames.ts";
import { type HarCall, headerOf } from "./har.ts";
import { methodIn, type Naming } from "./naming.ts";
import { readTrailers } from "./trailers.ts";

const PROTOCOLS: Record<Framing, Protocol> = {
  plain: "connect",
  connect: "connect",
  grpc: "grpc",
  "grpc-web": "grpc-web",
  "grpc-web-text": "grpc-web-text",
};

/** What the browser or the protocol adds, and Wirecall adds itself or does without. */
const OWN_HEADERS =
  /^(:|sec-|grpc-|connect-|content-|accept|proxy-|x-grpc-web$|x-user-agent$|(user-agent|host|origin|referer|connection|keep-alive|te|dnt|pragma|priority|cache-control|transfer-encoding|upgrade-insecure-requests)$)/;

export function protocolOf({ request }: HarCall): Protocol {
  return PROTOCOLS[request.shape.framing];
}

/** A status's name, such as OK or NOT_FOUND, or else what HTTP said. */
export async function outcomeOf(
  { response, responseHeaders, httpStatus, request }: HarCall,
  types: Types,
): Promise<string> {
  const body = readFrames(response.bytes, response.shape.framing);
  const frame = body.frames.findLast(({ kind }) => kind === "trailers");
  const trailers =
    frame && (await readTrailers(payloadOf(body, frame), body.framing, types)).entries;
  const code = headerOf([...(trailers ?? []), ...responseHeaders], "grpc-status");
  if (code !== undefined) return statusName(Number(code));
  const start = Buffer.from(response.bytes.subarray(0, 256)).toString();
  const error =
    httpStatus === 200
      ? headerOf(trailers ?? [], "error-code")
      : /^\{\s*"code":\s*"(\w+)"/.exec(start)?.[1];
  if (error !== undefined) return error === "canceled" ? "CANCELLED" : error.toUpperCase();
  if (
    httpStatus === 200 &&
    (request.shape.framing === "plain" || (trailers && body.framing === "connect"))
  )
    return "OK";
  return httpStatus === 0 ? "No response" : `HTTP ${httpStatus}`;
}

/** JSON with names when they say all that was sent, and else JSON by number with its wire types. */
async function bodyOf(
  { request }: HarCall,
  naming: Naming,
): Promise<Pick<RequestSpec, "body" | "bodyFormat">> {
  const body = readFrames(request.bytes, request.shape.framing);
  const refuse = (why: string): never => {
    throw new WirecallError("body", `The request cannot be made again. ${why}`, {
      fix: "Capture it with a proxy that keeps binary bodies, or as gRPC-Web text.",
    });
  };
  if (request.damage) refuse(request.damage);
  const decode = messageDecoder(request.shape, naming);
  const texts: string[] = [];
  for (const frame of body.frames) {
    const { text, fault } = await decode(body, frame);
    if (fault) refuse(describeFault(fault));
    texts.push(text);
  }
  if (request.shape.codec === "json") return { body: texts.join("\n") };

  let isNamed = naming.type !== undefined;
  const checker = createPrinter(naming.type, naming.types, { onOddity: () => (isNamed = false) });
  const exact = createPrinter(undefined, naming.types, { wireTypes: true });
  const payloads = body.frames.map((frame) => payloadOf(body, frame));
  try {
    for (const payload of payloads) checker.printNow(payload);
  } catch {
    isNamed = false;
  }
  if (isNamed) return { body: texts.join("\n") };
  return { body: payloads.map((payload) => exact.printNow(payload)).join("\n"), bodyFormat: "raw" };
}

export async function requestOf(call: HarCall, naming: Naming): Promise<RequestSpec> {
  const { origin, pathname } = new URL(call.url);
  const prefix = pathname.replace(/\/+$/, "").split("/").slice(0, -2).join("/");
  const metadata: MetadataEntry[] = call.requestHeaders
    .map(({ name, value }) => ({ name: name.toLowerCase(), value }))
    .filter(({ name }) => !OWN_HEADERS.test(name));
  return {
    address: origin + prefix,
    protocol: protocolOf(call),
    method: methodIn(pathname),
    metadata,
    ...(await bodyOf(call, naming)),
  };
}
