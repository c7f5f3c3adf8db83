// What a computed value can call beyond standard CEL. Pure, so that the window can offer them.

export const HASHES = ["md5", "sha1", "sha256", "sha384", "sha512"] as const;

export const hmacName = (hash: string): string =>
  `hmac${hash.charAt(0).toUpperCase()}${hash.slice(1)}`;

/** Each with its parameters and what it gives. `data` is text, taken as UTF-8, or bytes. */
export const FUNCTIONS: [name: string, parameters: string, gives: string][] = [
  ["base64", "data", "Base64, padded"],
  ["base64url", "data", "Base64 for URLs and JWTs, not padded"],
  ["hex", "data", "Hex, in lower case"],
  ["fromBase64", "text", "The bytes of either kind of base64"],
  ["fromHex", "text", "The bytes of hex"],
  ["urlEncode", "text", "The text, escaped for a URL"],
  ["json", "value", "The value as JSON"],
  ["unixMillis", "time", "Milliseconds since 1970"],
  ...HASHES.flatMap((hash): [string, string, string][] => [
    [hash, "data", `The ${hash.toUpperCase()} hash, as bytes`],
    [hmacName(hash), "key, data", `The HMAC with ${hash.toUpperCase()}, as bytes`],
  ]),
];

const RESERVED =
  `as break const continue else false for function if import in let loop namespace null
  package return true var void while`.split(/\s+/);

/** Whether CEL can read a variable by its name alone. Any other is read as `vars["name"]`. */
export const isBareName = (name: string): boolean =>
  /^[a-z_]\w*$/i.test(name) && !RESERVED.includes(name);
