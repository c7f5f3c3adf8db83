// Saving keeps all that was not edited, or refuses. Each way to write is read back before it is trusted.
import { isDeepStrictEqual } from "node:util";
import type { z } from "zod";
import { WirecallError } from "../../errors.ts";
import { placeAt } from "../../text.ts";
import { parseTree, type Tree } from "./yaml-aliases.ts";
import { commentsIn, foreignFacts, keepGroups, missingComments } from "./yaml-kept.ts";
import { type Data, updateNode } from "./yaml-nodes.ts";
import { startOf } from "./yaml-parse.ts";
import { printWhole } from "./yaml-print.ts";
import { readData } from "./yaml-read.ts";
import { spliced } from "./yaml-splice.ts";

/** For what splicing cannot follow, such as a file written as JSON. */
function reprinted(tree: Tree, before: Data, after: Data): string | undefined {
  const { document } = tree;
  const text = printWhole(updateNode(tree, document.contents, before, after), document);
  return missingComments(commentsIn(tree.text), text).length === 0 ? text : undefined;
}

const danglingIn = ({ targets }: Tree): number => [...targets.values()].filter((to) => !to).length;

function refusal({ targets, text, file }: Tree, cause: unknown): WirecallError {
  const shared = [...new Set(targets.values())].filter((node) => node !== undefined);
  const names = shared.slice(0, 5).map((node) => `&${"anchor" in node ? node.anchor : ""}`);
  const fix =
    shared.length > 0
      ? `Make it in a text editor, or replace the aliases of ${names.join(", ")} with plain values.`
      : "Make it in a text editor.";
  return new WirecallError("workspace", "This change would alter other values in the file.", {
    fix,
    place: { file, ...(shared.length === 1 && { line: placeAt(text, startOf(shared[0])).line }) },
    cause,
  });
}

/** The text of a file, changed to hold `data`. */
export function editText<T>(text: string, file: string, shape: z.ZodType<T>, data: T): string {
  const unix = text.replaceAll("\r\n", "\n");
  const whole = unix === "" || unix.endsWith("\n") ? unix : `${unix}\n`;
  const old = parseTree(text, file);
  const { data: read, foreign } = readData(old, shape);
  const before = read as Data;
  const after = JSON.parse(JSON.stringify(shape.parse(data))) as Data;
  keepGroups(foreign, after);
  if (isDeepStrictEqual(before, after)) return text;
  const toKeep = foreignFacts(old, foreign, { before, after });

  function keepsAll(result: string): boolean {
    const tree = parseTree(result, file);
    const now = readData(tree, shape);
    const kept = new Set(foreignFacts(tree, now.foreign));
    const isWhole = toKeep.every((fact) => kept.has(fact)) && danglingIn(tree) <= danglingIn(old);
    return isWhole && isDeepStrictEqual(now.data, after);
  }

  let cause: unknown;
  for (const write of [spliced, reprinted]) {
    try {
      const result = write(parseTree(whole, file), before, after);
      if (result === undefined || !keepsAll(result)) continue;
      return unix === text ? result : result.replaceAll("\n", "\r\n");
    } catch (error) {
      cause = error;
    }
  }
  throw refusal(old, cause);
}
