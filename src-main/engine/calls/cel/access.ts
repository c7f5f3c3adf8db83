// Writes the steps of a path, and strings, as CEL. It loads nothing of CEL itself.
import type { Path } from "../value-at.ts";

/** CEL's grammar refuses these as the name of a field. */
const RESERVED = new Set(
  `true false null in as break const continue else for function if import let loop package
   namespace return var void while`.split(/\s+/),
);

export const isPlainName = (name: string): boolean =>
  /^[A-Za-z_]\w*$/.test(name) && !RESERVED.has(name);

/** A second brace is escaped, since `{{name}}` in a check would be filled as a variable. */
export function stringLiteral(text: string): string {
  const escape = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(
    /(?<=\{)\{|[\u007f-\u00a0\u2028-\u202e\u2066-\u2069\ufeff]/g,
    escape,
  );
}

export function accessText(step: string | number): string {
  if (typeof step === "number") return `[${step}]`;
  return isPlainName(step) ? `.${step}` : `[${stringLiteral(step)}]`;
}

/** `response.items[0].id`. */
export function pathText(path: Path): string {
  return `response${path.map(accessText).join("")}`;
}
