// The gRPC-Web and Connect calls in an HTTP Archive: http://www.softwareishard.com/blog/har-12-spec/
import { z } from "zod";
import { messageOf, WirecallError } from "../../errors.ts";
import type { MetadataEntry } from "../../settings.ts";
import { firstFault } from "../wire/cursor.ts";
import { type BodyShape, mediaType, shapeOf } from "./content-type.ts";
import { payloadOf, readFrames } from "./frames.ts";

export interface HarBody {
  bytes: Uint8Array;
  shape: BodyShape;
  /** Why these may not be the bytes that were sent. */
  damage?: string;
}

export interface HarCall {
  url: string;
  startedAt: string;
  httpStatus: number;
  requestHeaders: MetadataEntry[];
  responseHeaders: MetadataEntry[];
  request: HarBody;
  response: HarBody;
}

// Exporters leave out or null whatever they lack, and no such gap may cost the other calls.
const text = z.string().optional().catch(undefined);
const headers = z.array(z.object({ name: z.string(), value: z.string().catch("") })).catch([]);
const size = z.number().optional().catch(undefined);
const content = z.object({ size, mimeType: text, text, encoding: text, _encoding: text }).catch({});
const entryShape = z.object({
  startedDateTime: z.string().catch(""),
  request: z.object({
    method: z.string(),
    url: z.string().refine((url) => URL.canParse(url)),
    headers,
    postData: content,
    bodySize: size,
  }),
  response: z
    .object({ status: z.number().catch(0), headers, content })
    .catch({ status: 0, headers: [], content: {} }),
});
const harShape = z.object({ log: z.object({ entries: z.array(z.unknown()) }) });

type Content = z.infer<typeof content>;

const PLAIN_JSON: BodyShape = { framing: "plain", codec: "json" };
const PLAIN_PROTO: BodyShape = { framing: "plain", codec: "proto" };

export function headerOf(entries: MetadataEntry[], name: string): string | undefined {
  return entries.find((entry) => entry.name.toLowerCase() === name)?.value;
}

/** Whether a text starts like a HAR file, which no protobuf body does. */
export function looksLikeHar(start: string): boolean {
  return /^\s*\{\s*"log"\s*:/.test(start);
}

function isSound(bytes: Uint8Array, { framing, codec }: BodyShape): boolean {
  const body = readFrames(bytes, framing);
  return body.frames.every(
    (frame) =>
      !frame.fault &&
      (frame.kind !== "message" || codec === "json" || !firstFault(payloadOf(body, frame))),
  );
}

/** `size` is the number of bytes that were sent, where the file says it. */
function bodyOf({ text, encoding, _encoding }: Content, shape: BodyShape, size?: number): HarBody {
  if (text === undefined) {
    const damage = size === 0 ? undefined : "The HAR file does not hold this body.";
    return { bytes: new Uint8Array(), shape, damage };
  }
  if ((encoding ?? _encoding) === "base64") return { bytes: Buffer.from(text, "base64"), shape };
  const utf8 = Buffer.from(text);
  if (utf8.length === text.length || shape === PLAIN_JSON) return { bytes: utf8, shape };
  // Browsers write a binary body as text: as UTF-8 where it is that, or else a character a byte.
  const readings = /[\u0100-\uffff]/.test(text) ? [utf8] : [utf8, Buffer.from(text, "latin1")];
  const sound = readings.filter((bytes) => isSound(bytes, shape));
  // Some exporters measure the size on the text, so it only chooses between two that both read.
  const [bytes = utf8, rival] =
    sound.length > 1 && size ? sound.filter(({ length }) => length === size) : sound;
  if (rival || (sound.length > 1 && size !== bytes.length)) {
    return {
      bytes,
      shape,
      damage: "The browser saved this body as text, which can stand for other bytes too.",
    };
  }
  // With no frame to say how long it was, a plain body may read well and still be spoilt.
  const isProven = sound.length > 0 && (shape.framing !== "plain" || size === bytes.length);
  if (isProven || !text.includes("\ufffd")) return { bytes, shape };
  return {
    bytes,
    shape,
    damage: "The browser saved this body as text, and replaced some of its bytes.",
  };
}

/** https://connectrpc.com/docs/protocol/#unary-get-request */
function bodyInQuery({ searchParams: query, search }: URL): HarBody | undefined {
  const encoding = query.get("encoding");
  const escaped = /[?&]message=([^&]*)/.exec(search)?.[1];
  if (escaped === undefined || (encoding !== "proto" && encoding !== "json")) return undefined;
  const narrow = escaped
    .replaceAll("+", " ")
    .replace(/%([\da-f]{2})/gi, (_, digits: string) => String.fromCharCode(parseInt(digits, 16)));
  const bytes = Buffer.from(narrow, query.get("base64") === "1" ? "base64" : "latin1");
  return { bytes, shape: encoding === "json" ? PLAIN_JSON : PLAIN_PROTO };
}

function requestBody({
  method,
  url,
  headers,
  postData,
  bodySize,
}: z.infer<typeof entryShape>["request"]): HarBody | undefined {
  if (method === "GET") return bodyInQuery(new URL(url));
  const contentType = headerOf(headers, "content-type") ?? postData.mimeType ?? "";
  const isConnect = headerOf(headers, "connect-protocol-version") !== undefined;
  const shape =
    isConnect && mediaType(contentType) === "application/json" ? PLAIN_JSON : shapeOf(contentType);
  const size = Number(headerOf(headers, "content-length") ?? bodySize);
  return method === "POST"
    ? shape && bodyOf(postData, shape, size >= 0 ? size : undefined)
    : undefined;
}

function callOf({ request, response, startedDateTime }: z.infer<typeof entryShape>): HarCall[] {
  const sent = requestBody(request);
  if (sent === undefined) return [];
  const contentType = headerOf(response.headers, "content-type") ?? response.content.mimeType ?? "";
  const shape = mediaType(contentType) === "application/json" ? PLAIN_JSON : shapeOf(contentType);
  const received = bodyOf(response.content, shape ?? PLAIN_PROTO, response.content.size);
  if (!shape && received.bytes.length > 0)
    received.damage = `The response is ${mediaType(contentType) || "of no type"}, not protobuf.`;
  return [
    {
      url: request.url,
      startedAt: startedDateTime,
      httpStatus: response.status,
      requestHeaders: request.headers,
      responseHeaders: response.headers,
      request: sent,
      response: received,
    },
  ];
}

/** The calls among a HAR file's entries, in its order. */
export function readHar(json: string, file: string): HarCall[] {
  const fix = "Export it again from the browser's network tab.";
  let data: unknown;
  try {
    data = JSON.parse(json);
  } catch (cause) {
    throw new WirecallError("file", `${file} is not valid JSON: ${messageOf(cause)}`, {
      fix,
      cause,
    });
  }
  const entries = harShape.safeParse(data).data?.log.entries;
  if (entries === undefined)
    throw new WirecallError("file", `${file} is not a HAR file: it has no log.entries.`, { fix });
  return entries.flatMap((entry) => {
    const parsed = entryShape.safeParse(entry).data;
    return parsed ? callOf(parsed) : [];
  });
}
