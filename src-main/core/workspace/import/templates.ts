// Rewrites another client's templates as Wirecall's.
import { PROCESS_PREFIX } from "../variables/built-in.ts";
import { HASHES } from "../variables/function-names.ts";
import { MAKERS } from "../variables/made-up.ts";
import { escapeTemplate, isVariableName } from "../variables/template.ts";
import type { Client } from "./collection.ts";
import { madeUpName } from "./made-up-names.ts";

/** What a template comes to between Wirecall's braces, if anything. */
type Rule = [RegExp, string | ((...groups: string[]) => string | undefined)];

interface Dialect {
  /** Finds templates. The group `raw` holds text that the client sends as it is. */
  marks: RegExp;
  rules: Rule[];
}

/** A variable's name with the characters that Wirecall allows. */
export function variableName(name: string): string {
  const plain = name.trim().replace(/[^\p{L}\p{N}_.-]/gu, "_");
  return isVariableName(plain) ? plain : `_${plain}`;
}

/** `a.b`, from `a["b"]` or `a[0]` too. */
function pathName(path: string): string | undefined {
  const name = path.replace(/\[\\?['"]?(.*?)\\?['"]?\]/g, ".$1").replace(/^\./, "");
  return /^[\p{L}\p{N}_. -]+$/u.test(name) ? variableName(name) : undefined;
}

/** A whole number from `low` up to, and without, `end`. */
function between(low: string | number, end: string | number): string | undefined {
  const count = Number(end) - Number(low);
  if (!Number.isSafeInteger(count) || count < 1) return undefined;
  return `= ${Number(low)} + int(vars['$random']) % ${count}`;
}

/** What meant nothing to the other client must not come to compute, or to read the process. */
const OURS_ALONE = /\{\{\s*(=|\$env\.)/;
const MILLIS = "= unixMillis(now)";
const BRACES = String.raw`\{\{(?<inner>[^{}\n]{1,500})\}\}`;
const PATH = String.raw`[\p{L}_][\p{L}\p{N}_.-]*(?:\[[^\]]+\][\p{L}\p{N}_.-]*)*`;
const path = (before = ""): RegExp => new RegExp(`^${before}(${PATH})$`, "u");
const cel = (name: string): string => `vars['${variableName(name)}']`;

const POSTMAN: Rule[] = [
  [/^(\$\w+)$/, (name) => (MAKERS.has(name) ? name : undefined)],
  [/^([^$?].*)$/, (name) => pathName(name.replace(/^vault:/, "vault."))],
];

const DIALECTS: Record<Client, Dialect> = {
  grpcui: { marks: /(?!)/g, rules: [] },
  Postman: { marks: new RegExp(BRACES, "g"), rules: [[/^\$guid$/, "$uuid"], ...POSTMAN] },
  Bruno: {
    marks: new RegExp(BRACES, "g"),
    rules: [[/^process\.env\.(\w+)$/, (name) => PROCESS_PREFIX + name], ...POSTMAN],
  },
  Insomnia: {
    marks: new RegExp(
      String.raw`\{% *raw *%\}(?<raw>[^]*?)\{% *endraw *%\}|${BRACES}|\{%[^\n]{1,2000}?%\}`,
      "g",
    ),
    rules: [
      [/^\{% *uuid( 'v4')? *%\}$/, "$uuid"],
      [/^\{% *now( 'iso-8601'.*)? *%\}$/, "$now"],
      [/^\{% *now '(unix|seconds|s)'/, "$timestamp"],
      [/^\{% *(now '(millis|ms)'|timestamp *%)/, MILLIS],
      [/^\{% *faker '(\w+)' *%\}$/, (name) => (MAKERS.has(`$${name}`) ? `$${name}` : undefined)],
      [
        /^\{% *base64 'encode', *'normal', *['"]\{\{ *(?:_\.)?([\w.-]+) *\}\}['"] *%\}$/,
        (name) => `= base64(${cel(name)})`,
      ],
      [/^_([.[].*)$/, pathName],
      [path(), pathName],
    ],
  },
  Kreya: {
    marks: new RegExp(String.raw`\{%\{(?<raw>[^]*?)\}%\}|${BRACES}`, "g"),
    rules: [
      [/^(math\.uuid|faker\.random\.uuid)(\(\))?$/, "$uuid"],
      [/^math\.random[ (]+(-?\d+)[ ,]+(-?\d+)\)?$/, between],
      [
        /^faker\.random\.(?:number|int|long)[ (]+(-?\d+)[ ,]+(-?\d+)\)?$/,
        (low, high) => between(low, Number(high) + 1),
      ],
      [/^faker\.random\.number[ (]+(\d+)\)?$/, (high) => between(0, Number(high) + 1)],
      [/^faker\.([\w.]+)(?:\(\))?$/, madeUpName],
      [/^date\.(utc_)?now *\| *date\.to_string +\\?["']%(FT%T|Y-%m-%dT%H:%M:%S)Z\\?["']$/, "$now"],
      [/^(?:env|vars)([.[][^ ]*)$/, pathName],
      [path(String.raw`(?!(?:auth|date|faker|math)\.|(?:end|else)$)`), pathName],
    ],
  },
  Yaak: {
    marks: /\$\{\[(?<inner>[^\n]{1,5000}?)\]\}/g,
    rules: [
      [/^uuid\.v4\(\)$/, "$uuid"],
      [/^timestamp\.iso8601\(\)$/, "$now"],
      [/^timestamp\.unix\(\)$/, "$timestamp"],
      [/^timestamp\.unixMillis\(\)$/, MILLIS],
      [
        /^random\.range\(min='(-?\d+)', *max='(-?\d+)', *decimals='0'\)$/,
        (low, high) => between(low, Number(high) + 1),
      ],
      [
        /^base64\.encode\((?:encoding='base64', *)?value=([\w.-]+)\)$/,
        (name) => `= base64(${cel(name)})`,
      ],
      [/^url\.encode\(value=([\w.-]+)\)$/, (name) => `= urlEncode(${cel(name)})`],
      [
        new RegExp(
          String.raw`^hash\.(${HASHES.join("|")})\(input=([\w.-]+), *encoding='(hex|base64)'\)$`,
        ),
        (hash, name, encoding) => `= ${encoding}(${hash}(${cel(name)}))`,
      ],
      [/^faker\.([\w.]+)\(\)$/, madeUpName],
      [path(), pathName],
    ],
  },
};

function translate(template: string, rules: Rule[]): string | undefined {
  for (const [pattern, result] of rules) {
    const [whole, ...groups] = pattern.exec(template) ?? [];
    if (whole !== undefined) return typeof result === "string" ? result : result(...groups);
  }
  return undefined;
}

/**
 * A template that has no counterpart stays as it is, and `onUnknown` hears of it, without its
 * quoted arguments: they may hold a credential. Braces that the client took for text stay text.
 */
export function translateTemplates(
  text: string,
  source: Client,
  onUnknown: (template: string) => void,
): string {
  const { marks, rules } = DIALECTS[source];
  let [result, at] = ["", 0];
  for (const { 0: whole, index, groups: { raw, inner = whole } = {} } of text.matchAll(marks)) {
    result += escapeTemplate(text.slice(at, index));
    at = index + whole.length;
    const ours = raw === undefined ? translate(inner.trim(), rules) : undefined;
    if (raw !== undefined) result += escapeTemplate(raw);
    else if (ours !== undefined) result += `{{${ours}}}`;
    else result += OURS_ALONE.test(whole) ? escapeTemplate(whole) : whole;
    if ((raw ?? ours) === undefined) onUnknown(whole.replace(/\\?['"].*['"]/, "…"));
  }
  return result + escapeTemplate(text.slice(at));
}
