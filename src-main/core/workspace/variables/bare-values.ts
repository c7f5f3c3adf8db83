// A variable outside quotes becomes a part of the body or the check, whose parser would blame that.
import { WirecallError } from "../../errors.ts";
import { placeAt } from "../../text.ts";
import { requestText } from "../files/request.ts";
import type { Scope } from "../scope.ts";
import type { Variable } from "./lookup.ts";

const KEYWORD = /^(true|false|null)$/i;
const ODDLY_SPACED = /^[\w.+-]*(?:[\u00a0\u200b\u202f\ufeff][\w.+-]*)+$/;

function faultOf(value: string): [what: string, fix: string] | undefined {
  if (KEYWORD.test(value) && value !== value.toLowerCase()) {
    return [`is the text ${value}, as it is typed`, `Write ${value.toLowerCase()}.`];
  }
  if (ODDLY_SPACED.test(value))
    return ["holds a no-break or invisible space", "Remove that space."];
  return undefined;
}

/** Throws, at its own file, for a value that looks right in YAML and is neither JSON nor CEL. */
export function refuseBare(value: string, find: () => Variable | undefined, { root }: Scope): void {
  const [what, fix] = faultOf(value) ?? [];
  const { name, source, file, secret } = (what && find()) || {};
  if (source !== "file" || secret || file === undefined || root === undefined) return;
  const text = requestText(root, file);
  const at = text.indexOf(`${name}:`, text.indexOf("variables:"));
  const message = `The variable {{${name}}} ${what}, which is not valid outside quotes.`;
  throw new WirecallError("variable", message, {
    fix,
    place: { file, line: at === -1 ? undefined : placeAt(text, at).line },
  });
}
