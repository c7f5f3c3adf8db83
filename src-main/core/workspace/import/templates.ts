import { PROCESS_PREFIX } from "../variables/built-in.ts";
import { MAKERS } from "../variables/made-up.ts";
import { findVariables, isVariableName } from "../variables/template.ts";

const TEMPLATE = /\{\{([^{}\n]{1,200})\}\}|\{%([^\n]{1,500}?)%\}|\$\{\[([^\n]{1,500}?)\]\}/g;

/** What other clients call the built-in variables. */
const BUILT_IN_NAMES: [RegExp, string][] = [
  [/^(\$(guid|randomUUID)|uuid( 'v4')?|uuid\.v4\(\)|faker\.random\.(uuid|guid)(\(\))?)$/, "$uuid"],
  [/^(\$isoTimestamp|now( 'iso-8601'.*)?|timestamp\.iso8601\(\))$/, "$now"],
  [/^(now 'unix'.*|timestamp\.unix\(\))$/, "$timestamp"],
];

/** A variable's name with the characters that Wirecall allows. */
export function variableName(name: string): string {
  const plain = name.trim().replace(/[^\p{L}\p{N}_.-]/gu, "_");
  return isVariableName(plain) ? plain : `_${plain}`;
}

function translate(inner: string, isTag: boolean, source: string): string | undefined {
  const isCall = isTag || /^\$|^faker\.|\(\)$/.test(inner);
  if (isCall) {
    const builtIn = BUILT_IN_NAMES.find(([pattern]) => pattern.test(inner))?.[1];
    return builtIn ?? (MAKERS.has(inner) ? inner : undefined);
  }
  if (inner.startsWith("process.env.")) return inner.replace("process.env.", PROCESS_PREFIX);
  const name = inner
    .replace(source === "Kreya" ? /^env\./ : /^_\./, "")
    .replace(/^_\[\\?['"](.*?)\\?['"]\]$/, "$1");
  return /^[\p{L}\p{N}_. -]+$/u.test(name) && (source !== "Kreya" || !name.includes(" "))
    ? variableName(name)
    : undefined;
}

/** Rewrites another client's templates as variables. Those it cannot go to `unknown`, unchanged. */
export function translateTemplates(text: string, source: string, unknown: Set<string>): string {
  return text.replace(TEMPLATE, (whole, braces?: string, tag?: string, yaak?: string) => {
    const name = translate((braces ?? tag ?? yaak ?? "").trim(), tag !== undefined, source);
    if (name !== undefined && findVariables(`{{${name}}}`).length > 0) return `{{${name}}}`;
    unknown.add(whole);
    return whole;
  });
}
