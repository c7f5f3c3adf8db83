// A workspace's .env, read as other tools read it, with a warning where that is not what was meant.
import { parse } from "dotenv";
import type { ErrorReport } from "../../errors.ts";
import { decodeText } from "../../text.ts";
import { realPath } from "../files/find.ts";
import { liesIn, readLocated } from "../files/store.ts";
import { absolutePath } from "../paths.ts";
import type { Need } from "../trust.ts";

export const DOT_ENV = ".env";

export interface DotEnv {
  values: Map<string, string>;
  /** Set where the file is a link that leads out of the workspace. */
  need?: Need;
  /** It never holds the value. */
  warningFor(key: string): ErrorReport | undefined;
}

const SINGLE_QUOTES = "If it is part of the value, put the value in single quotes.";
/** What may stand after the `=`, with what it does to the value and the cure. */
const SLIPS: [RegExp, string, string][] = [
  [
    /^(?:"(?!.*")|'(?!.*')|`(?!.*`))/,
    "starts with a quote that is not closed, and is kept",
    "Close the quote, or remove it.",
  ],
  [/^[“”„‘’]/, "has curly quotes, which are kept as part of it", "Use straight quotes, or none."],
  [/^(?!["'`])(?:[^#]*[^\s#])?#\S/, "ends at its #, which starts a comment", SINGLE_QUOTES],
  [/^(?!["'`])[^#]*[^\s#]#/, "ends at its #, which starts a comment", SINGLE_QUOTES],
  [
    /^(?!')[^#]*\$\{\w+\}/,
    "holds a ${...}, which is not replaced",
    "Write the value out, or put it in single quotes to keep it.",
  ],
  [/^[^#]*\p{Cf}/u, "holds an invisible character", "Type the value again."],
];

function warningIn(text: string, key: string, value: string | undefined): ErrorReport | undefined {
  const lines = text.split(/\r\n?|\n/).flatMap((written, at) => {
    const [, before = "", name, rest = ""] =
      /^\s*([^#=]*?)([\w.-]{1,200})\s*(?:=|:\s)\s*(.*)/.exec(written.slice(0, 4096)) ?? [];
    return name === key ? [{ before, rest, line: at + 1 }] : [];
  });
  const last = lines.findLast(({ before }) => value === undefined || /^(export\s+)?$/.test(before));
  if (last === undefined) return undefined;
  const report = (message: string, fix: string): ErrorReport => ({
    ...{ code: "variable", message, fix },
    place: { file: DOT_ENV, line: last.line },
  });
  if (value === undefined)
    return report(`The line with ${key} is not read.`, `Write it as ${key}=value.`);
  const isQuotedLines = value.includes("\n") && /^["'`]/.test(last.rest);
  const [, slip, fix = ""] = SLIPS.find(([pattern]) => pattern.test(last.rest)) ?? [];
  if (slip && !isQuotedLines) return report(`The value of ${key} ${slip}.`, fix);
  const other = lines.find(({ rest }) => rest.trim() !== last.rest.trim());
  return other && report(`${key} is also set on line ${other.line}. The last counts.`, "Keep one.");
}

export function readDotEnv(root: string): DotEnv {
  const path = absolutePath(root, DOT_ENV);
  const bytes = readLocated(path, DOT_ENV);
  const text = bytes ? decodeText(bytes, DOT_ENV) : "";
  const values = new Map(Object.entries(parse(text)));
  return {
    values,
    need: liesIn(root, path) ? undefined : { kind: "file", subject: realPath(path) },
    warningFor: (key) => warningIn(text, key, values.get(key)),
  };
}
