import { guessByteText, parseByteText } from "./byte-text.ts";
import { encodeNumbered } from "./numbered-body.ts";

// A space must follow, since base64 can start with two slashes.
const COMMENT_LINE = /^[ \t]*(?:\/\/ |#).*$/gm;

/**
 * The messages of a body that has no schema: JSON keyed by field number, or bytes as hex or base64
 * with an empty line between messages. An empty body is one empty message. Bytes are sent as they
 * are, well-formed or not.
 */
export function encodeRawBody(text: string): Uint8Array[] {
  const bare = text.replace(COMMENT_LINE, "");
  if (/^\s*(?:\/\*|\/\/.*\s+\{|\[?\s*\{)/.test(bare)) return encodeNumbered(text);
  const messages: Uint8Array[] = [];
  let line = 1;
  for (const paragraph of text.split(/(?<=\n[ \t\r]*\n)/)) {
    const digits = paragraph.replace(COMMENT_LINE, "");
    if (digits.trim()) messages.push(parseByteText(digits, guessByteText(digits), line));
    line += paragraph.split("\n").length - 1;
  }
  return messages.length > 0 ? messages : [new Uint8Array()];
}
