import { WirecallError } from "./errors.ts";

type Encoding = "utf-8" | "utf-16le" | "utf-16be";

/** The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 betray. */
export function detectEncoding(bytes: Uint8Array): Encoding {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  if (bytes.length % 2 === 0 && first !== 0 && second === 0) return "utf-16le";
  if (bytes.length % 2 === 0 && first === 0 && second !== 0) return "utf-16be";
  return "utf-8";
}

/**
 * Reads a file's bytes as text, without its byte-order mark. A legacy code page cannot be told
 * from the bytes, so it is refused, unless `legacy` says that a wrong guess is harmless.
 */
export function decodeText(
  bytes: Uint8Array,
  file: string,
  legacy: "refuse" | "latin1" = "refuse",
): string {
  const encoding = detectEncoding(bytes);
  const fix = "Save it as UTF-8.";
  if (encoding === "utf-16le" && bytes[2] === 0 && bytes[3] === 0) {
    throw new WirecallError("file", "The file is UTF-32 or not text.", { fix, place: { file } });
  }
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    if (legacy === "latin1" && encoding === "utf-8") return new TextDecoder("latin1").decode(bytes);
    const lenient = new TextDecoder(encoding).decode(bytes);
    const line = lenient.slice(0, Math.max(lenient.indexOf("\ufffd"), 0)).split("\n").length;
    throw new WirecallError("file", `The text is not valid ${encoding.toUpperCase()}.`, {
      fix,
      place: { file, line },
      cause,
    });
  }
}

/** The line and column of an offset, both counted from 1. */
export function placeAt(text: string, offset: number): { line: number; column: number } {
  let line = 1;
  let start = 0;
  for (let at = text.indexOf("\n"); at !== -1 && at < offset; at = text.indexOf("\n", at + 1)) {
    line++;
    start = at + 1;
  }
  return { line, column: offset - start + 1 };
}

/** `1 message`, `184,226 messages`. */
export function plural(count: number, one: string, many: string = `${one}s`): string {
  return `${count.toLocaleString("en-US")} ${count === 1 ? one : many}`;
}
