// Takes known secrets out of a text, in the forms in which servers and messages repeat them.

export const MASK = "••••••";

/** Masking a shorter value would blot out ordinary text, and so give the value away. */
const SHORTEST_MASKED = 4;
/** A part of a secret counts from this length where a cut ends it, and from the next anywhere. */
const SHORTEST_CUT = 8;
const SHORTEST_START = 16;
/** A longer secret is data, which nothing prints in another encoding. */
const LONGEST_ENCODED = 16_384;
/** Cuts are looked for in messages, and not in all the text of a large reply. */
const MOST_CUTS = 200;
/** Catches a token that a command or an OAuth server supplied, and a server echoed. */
const AFTER_SCHEME = /\b(Bearer|Basic) (?=[\w.~+/=-]*[\d._=-]|\w+[A-Z])[\w.~+/=-]{8,}/g;

const inJson = (text: string): string => JSON.stringify(text).slice(1, -1);
const unicodeEscape = (mark: string): string =>
  `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`;

function encodedForms(secret: string): string[] {
  if (secret.length < SHORTEST_CUT || secret.length > LONGEST_ENCODED) return [];
  const bytes = [...new TextEncoder().encode(secret)];
  const base64 = btoa(bytes.map((byte) => String.fromCharCode(byte)).join(""));
  const bare = base64.replace(/=+$/, "");
  const hex = bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return [base64, bare, bare.replaceAll("+", "-").replaceAll("/", "_"), hex];
}

function formsOf(secret: string): string[] {
  const json = inJson(secret);
  const inForm = new URLSearchParams({ "": secret }).toString().slice(1);
  const lines = secret.includes("\n") ? secret.split("\n").map((line) => line.trim()) : [];
  return [
    ...[secret, secret.trim(), json, inJson(json), json.replaceAll("'", "\\'")],
    // As Go and Python write JSON.
    json.replace(/[<>&]/g, unicodeEscape),
    json.replace(/[^ -~]/g, unicodeEscape),
    inForm,
    inForm.replaceAll("+", "%20").replace(/%(21|27|28|29|7E)/g, decodeURIComponent),
    ...lines.filter((line) => line.length >= SHORTEST_START && !line.startsWith("-----")),
    ...encodedForms(secret),
  ].filter((form) => form.length >= SHORTEST_MASKED);
}

/** The greatest length at which `piece` is a part of one of the forms. 0 for a short one. */
function longestPart(forms: string[], most: number, piece: (length: number) => string): number {
  if (most < SHORTEST_CUT) return 0;
  const holders = forms.filter((form) => form.includes(piece(SHORTEST_CUT)));
  if (holders.length === 0) return 0;
  let [fits, fails] = [SHORTEST_CUT, most + 1];
  while (fails - fits > 1) {
    const middle = (fits + fails) >> 1;
    if (holders.some((form) => form.includes(piece(middle)))) fits = middle;
    else fails = middle;
  }
  return fits;
}

/** Masks the start of a secret, however early it ends. Many harmless texts start as a URL does. */
function maskStart(text: string, form: string, _: number, forms: string[]): string {
  if (form.length <= SHORTEST_START || /^\w+:\/\/|^-----/.test(form)) return text;
  const start = form.slice(0, SHORTEST_START);
  let [result, at] = ["", 0];
  for (let found = text.indexOf(start); found !== -1; found = text.indexOf(start, at)) {
    const rest = text.slice(found);
    result += text.slice(at, found) + MASK;
    at = found + longestPart(forms, rest.length, (length) => rest.slice(0, length));
  }
  return result + text.slice(at);
}

/** Masks any part of a secret that stands next to the mark of a cut. */
function maskCuts(text: string, forms: string[]): string {
  const parts = text.split(/(…|\.\.\.)/);
  for (let at = 1; at < Math.min(parts.length, 2 * MOST_CUTS); at += 2) {
    const [before = "", , after = ""] = parts.slice(at - 1, at + 2);
    const tail = longestPart(forms, before.length, (length) => before.slice(-length));
    const head = longestPart(forms, after.length, (length) => after.slice(0, length));
    if (tail > 0) parts[at - 1] = before.slice(0, -tail) + MASK;
    if (head > 0) parts[at + 1] = MASK + after.slice(head);
  }
  return parts.join("");
}

/** Hides the given values in a text, also where they are escaped, encoded or cut short. */
export function createMask(secrets: Iterable<string>): (text: string) => string {
  const values = [...new Set(secrets)].filter((secret) => secret.length >= SHORTEST_MASKED);
  let longestFirst: string[] | undefined;
  return (text) => {
    const forms = (longestFirst ??= [...new Set(values.flatMap(formsOf))].sort(
      (a, b) => b.length - a.length,
    ));
    const whole = forms.reduce((masked, form) => masked.replaceAll(form, MASK), text);
    const cut = forms.length > 0 ? forms.reduce(maskStart, maskCuts(whole, forms)) : whole;
    return cut.replace(AFTER_SCHEME, `$1 ${MASK}`);
  };
}
