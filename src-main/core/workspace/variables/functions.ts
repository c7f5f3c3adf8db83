// The functions of function-names.ts, for CEL.
import { createHash, createHmac } from "node:crypto";
import { type CelFunc, celFunc, CelScalar, objectType } from "@bufbuild/cel";
import { type Timestamp, timestampMs, TimestampSchema } from "@bufbuild/protobuf/wkt";
import { jsonOf } from "../../client/checks/values.ts";
import { HASHES, hmacName } from "./function-names.ts";

const { BYTES, DYN, INT, STRING } = CelScalar;
const DATA = [STRING, BYTES];
const PATTERNS = { base64: /^(?:[\w+/-]*={0,2})$/, hex: /^(?:[\da-f]*)$/i };

const bytesOf = (data: string | Uint8Array): Buffer =>
  typeof data === "string" ? Buffer.from(data) : Buffer.from(data);

/** Node drops what it cannot decode, which would sign with another key and say nothing. */
function decode(text: string, encoding: keyof typeof PATTERNS): Uint8Array {
  const bare = text.replace(/\s/g, "");
  const isWhole = encoding === "hex" ? bare.length % 2 === 0 : bare.length % 4 !== 1;
  if (!isWhole || !PATTERNS[encoding].test(bare)) throw new Error(`the text is not ${encoding}`);
  return Buffer.from(bare, encoding);
}

export const COMPUTING_FUNCTIONS: CelFunc[] = [
  ...DATA.flatMap((type) => [
    ...(["base64", "base64url", "hex"] as const).map((name) =>
      celFunc(name, [type], STRING, (data) => bytesOf(data).toString(name)),
    ),
    ...HASHES.flatMap((hash) => [
      celFunc(hash, [type], BYTES, (data) => createHash(hash).update(data).digest()),
      ...DATA.map((keyType) =>
        celFunc(hmacName(hash), [keyType, type], BYTES, (key, data) =>
          createHmac(hash, key).update(data).digest(),
        ),
      ),
    ]),
    // As CEL's own extension for encoders names it.
    celFunc("base64.encode", [type], STRING, (data) => bytesOf(data).toString("base64")),
  ]),
  celFunc("base64.decode", [STRING], BYTES, (text) => decode(text, "base64")),
  celFunc("fromBase64", [STRING], BYTES, (text) => decode(text, "base64")),
  celFunc("fromHex", [STRING], BYTES, (text) => decode(text, "hex")),
  celFunc("urlEncode", [STRING], STRING, (text) => encodeURIComponent(text)),
  celFunc("json", [DYN], STRING, (value) => jsonOf(value)),
  celFunc("unixMillis", [objectType(TimestampSchema)], INT, ({ message }) =>
    BigInt(Math.floor(timestampMs(message as Timestamp))),
  ),
];
