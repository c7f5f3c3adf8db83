// Base64 as people write it, and text that only happens to be valid base64. Pure.

/** What a string was plainly written as, in place of base64. */
export type Meant = "text" | "hex" | "uuid";

export const UUID: RegExp = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
const LINE_BREAK = /[ \t]*[\r\n]\s*/g;
/** Enough to tell words from base64. */
const SAMPLE = 200;

/** The digits of base64 in either alphabet, padded or not, without its line breaks. */
export function base64Digits(text: string): string | undefined {
  const isWrapped = text.includes("\n") || text.includes("\r");
  const joined = isWrapped ? text.replace(LINE_BREAK, "") : text;
  const isPadded = joined.endsWith("=") && joined.length % 4 === 0;
  const digits = isPadded ? joined.slice(0, joined.endsWith("==") ? -2 : -1) : joined;
  if (digits.length % 4 === 1 || /[^\w+/-]/.test(digits)) return undefined;
  // Words on several lines are not wrapped base64.
  return isWrapped && (digits === "" || meantAs(joined)) ? undefined : digits;
}

/** An encoder leaves the spare bits of the last digit zero. */
function hasSpareBits(digits: string): boolean {
  const spare = [0, 0, 0b1111, 0b11][digits.length % 4] ?? 0;
  // The two digits that are not in the list stand for 62 and 63, which have spare bits as -1 does.
  return (DIGITS.indexOf(digits.at(-1) ?? "A") & spare) !== 0;
}

/** A short word can decode to ASCII by chance, as "file" does to `~)^`, but hardly to another word. */
function decodesToText(digits: string): boolean {
  const decoded = atob(digits.replaceAll("-", "+").replaceAll("_", "/"));
  return (digits.length > 8 ? /^[ -~\t\r\n]*$/ : /^[\w ./:-]*$/).test(decoded);
}

const KINDS = {
  vowel: "aeiouy",
  consonant: "bcdfghklmnprstvwx",
  rare: "jqz",
  capital: DIGITS.slice(0, 26),
  digit: DIGITS.slice(52),
  separator: "-_/+",
};
type Kind = keyof typeof KINDS;
const ORDER = Object.keys(KINDS) as Kind[];

/** In names and words, the share of each kind of character after each kind, in the order above. */
const FOLLOWS: Record<Kind, number[]> = {
  vowel: [0.15, 0.71, 0.01, 0.04, 0.04, 0.05],
  consonant: [0.44, 0.4, 0.01, 0.05, 0.03, 0.07],
  rare: [0.6, 0.18, 0.02, 0.03, 0.09, 0.08],
  capital: [0.56, 0.36, 0.01, 0.03, 0.02, 0.02],
  digit: [0.02, 0.04, 0.01, 0.01, 0.72, 0.2],
  separator: [0.15, 0.46, 0.08, 0.08, 0.22, 0.01],
};
const FIRST = [0.14, 0.48, 0.03, 0.2, 0.1, 0.05];

/** How many bits more likely the text is as words than as the base64 of random bytes. */
function wordiness(text: string): number {
  let [bits, shares] = [0, FIRST];
  for (const character of text) {
    const index = ORDER.findIndex((kind) => KINDS[kind].includes(character));
    const kind = ORDER[index] ?? "separator";
    bits += Math.log2(((shares[index] ?? 0) / KINDS[kind].length) * 64);
    shares = FOLLOWS[kind];
  }
  return bits;
}

/**
 * For a string that reads as base64: what it was meant as, if plainly not that. A few letters can
 * be either, and then the likelier wins.
 */
export function meantAs(text: string): Meant | undefined {
  if (text.endsWith("=")) return undefined;
  if (UUID.test(text)) return "uuid";
  const sample = text.slice(0, SAMPLE);
  const isImpossible = hasSpareBits(text) || (/[+/]/.test(sample) && /[-_]/.test(sample));
  if (!isImpossible && decodesToText(sample)) return undefined;
  // Many A's are zeros in base64.
  const isHex = /^(?:0x)?(?:(?:[\da-f]{2}){4,}|(?!.*AAA)(?=.*\d)(?:[\dA-F]{2}){4,})$/.test(sample);
  if (isHex) return /^\d+$/.test(sample) ? "text" : "hex";
  if (isImpossible || /^[A-Z]{2,}(?:[_-][A-Z\d]{2,})+$/.test(sample)) return "text";
  // A number after a word, as in "key1", counts neither way.
  const words = sample.replace(/(?<=^[A-Za-z][a-z]{2,})\d+$/, "");
  return wordiness(words) > Math.min(0.8 * words.length, 9) ? "text" : undefined;
}
