// Bytes as people copy them out of logs, debuggers and network tabs.
import { WirecallError } from "../../errors.ts";
import { placeAt } from "../../text.ts";

export type ByteText = "hex" | "base64";

/** The bytes before the first fault of a text, if it has one. */
export interface Reading {
  bytes: Buffer;
  fault?: { index: number; reason: string };
}

// A line of a dump is an offset, the bytes, and often those as text. The first is how `xxd` and
// `tcpdump` write it, and the second how `hexdump -C`, `od` and Wireshark do.
const GROUPED_LINE =
  /^([ \t]*(?:0x)?[\da-f]{4,16}: {1,2})((?:[\da-f]{2,8} ){0,63}[\da-f]{2,8})(?: {2}.*| ?)$/gim;
const SPACED_LINE =
  /^( *[\da-f]{4,8} {1,3})((?:[\da-f]{2} {1,2}){0,15}[\da-f]{2})(?: {2}.*| ?)$/gim;
const STARTS_SPACED = /^\s*(?:0{4,8} {2,3}|0{6,7} )[\da-f]{2}\b/i;
const LAST_OFFSET = /\n *[\da-f]{6,8}$/i;
const HEX_PUNCTUATION = /0x|\\x|[,:;[\]"'-]/gi;

const blank = (text = ""): string => " ".repeat(text.length);

function unexpected(text: string, index: number, kind: ByteText): Reading["fault"] {
  const character = JSON.stringify(String.fromCodePoint(text.codePointAt(index) ?? 0));
  return { index, reason: `${character} is not a ${kind} digit` };
}

/** Blanks all but the digits, so that an index still points into the user's text. */
function bareHex(text: string): string {
  const keepBytes = (line: string, offset: string, digits: string): string =>
    (blank(offset) + digits).padEnd(line.length);
  const bare = STARTS_SPACED.test(text)
    ? text.trimEnd().replace(LAST_OFFSET, "").replace(SPACED_LINE, keepBytes)
    : text.replace(GROUPED_LINE, keepBytes);
  // Go and C print a small byte as 0x8.
  return bare.replace(/\b0x([\da-f])\b/gi, " 0$1").replace(HEX_PUNCTUATION, blank);
}

export function readHex(text: string): Reading {
  const bare = bareHex(text);
  const bad = bare.search(/[^\da-f\s]/i);
  const digits = (bad < 0 ? bare : bare.slice(0, bad)).replace(/\s+/g, "");
  const bytes = Buffer.from(digits, "hex");
  if (bad >= 0) return { bytes, fault: unexpected(text, bad, "hex") };
  if (digits.length % 2 === 0) return { bytes };
  return { bytes, fault: { index: bare.trimEnd().length - 1, reason: "half a byte is left over" } };
}

/** Takes both alphabets, any line breaks, and several padded chunks one after another. */
export function readBase64(text: string): Reading {
  const bad = text.search(/[^\w+/=\s-]/);
  const good = bad < 0 ? text : text.slice(0, bad);
  const room = Buffer.alloc(Math.ceil((good.length * 3) / 4));
  let length = 0;
  for (let start = 0, end; start < good.length; start = end + 1) {
    end = good.indexOf("=", start);
    if (end < 0) end = good.length;
    const chunk = good.slice(start, end);
    const digits = chunk.replace(/\s+/g, "");
    length += room.write(digits, length, "base64");
    if (digits.length % 4 === 1 && (bad < 0 || end < good.length)) {
      const index = start + chunk.trimEnd().length - 1;
      return { bytes: room.subarray(0, length), fault: { index, reason: "it is cut short" } };
    }
  }
  const bytes = room.subarray(0, length);
  return bad < 0 ? { bytes } : { bytes, fault: unexpected(text, bad, "base64") };
}

/** Hex if it can be, since base64 that happens to hold only hex digits is rare. */
export function guessByteText(text: string): ByteText {
  const { fault, bytes } = readHex(text);
  if (fault === undefined) return "hex";
  const isSpacedHex = /^\s*(?:0x|\\x|[\da-f]{2}[\s:,]|[\da-f]{8}[: ])/i.test(text);
  return isSpacedHex || bytes.length >= 8 ? "hex" : "base64";
}

/** Reads all of a text or throws. `firstLine` is the line on which it starts in a larger one. */
export function parseByteText(text: string, kind: ByteText, firstLine = 1): Buffer {
  // A value copied out of JSON or a shell command comes with its quotes.
  const bare = text
    .replace(/^(\s*)["']/, "$1 ")
    .trimEnd()
    .replace(/["']$/, "");
  const { bytes, fault } = kind === "hex" ? readHex(bare) : readBase64(bare);
  if (fault === undefined) return bytes;
  const { line, column } = placeAt(text, fault.index);
  throw new WirecallError("body", `The text is not ${kind}: ${fault.reason}.`, {
    fix: `Check that all of it was copied, and that it is not ${kind === "hex" ? "base64" : "hex"}.`,
    place: { line: line + firstLine - 1, column },
  });
}
