// Every CEL expression is parsed and run through here, and so within the budget.
import { type CelFunc, type CelInput, type CelResult, isCelError, parse } from "@bufbuild/cel";
import { messageOf, WirecallError } from "../../errors.ts";
import { plural } from "../../text.ts";
import { Budget, isOverBudget, overBudget, underWatchdog } from "./budget.ts";
import { withoutStrings } from "./strings.ts";
import { weightOf } from "./costs.ts";
import { programOf } from "./program.ts";
import { type Expression, isDeeperThan, type Node } from "./syntax-tree.ts";

export { type Expression, namesIn } from "./syntax-tree.ts";
export type Bindings = Record<string, CelInput>;

export interface Evaluating {
  /** Heard at each pause. */
  signal?: AbortSignal;
  /** In place of a whole budget of its own. */
  budget?: Budget;
}

const MAX_LENGTH = 100_000;
const MAX_DEPTH = 250;
/** The parser takes quadratic time for some texts, such as long runs of spaces. */
const SURELY_QUICK = 1000;
const SPLIT_FIX = "Split it into several.";

/** Slips that the parser's message does not point at, looked for outside strings. */
const SLIPS: [RegExp, string][] = [
  [
    /[\u00a0\u2000-\u200d\u202f\ufeff]/,
    "Replace its no-break or invisible space with a plain one.",
  ],
  [/[“”‘’]/, "Write straight quotes in place of the curly ones."],
  [/[^=!<>]=[^=]/, "Compare with ==."],
];

function syntaxError(text: string, cause: unknown): WirecallError {
  const code = withoutStrings(text);
  const [, line, column, found] =
    /(\d+):(\d+): (found .\S*( of input)?)?/.exec(messageOf(cause)) ?? [];
  const where = column === undefined || line !== "1" ? "" : ` at column ${column}`;
  return new WirecallError("workspace", `Not valid CEL${where}: ${found ?? messageOf(cause)}.`, {
    fix: SLIPS.find(([slip]) => slip.test(code))?.[1],
    cause,
  });
}

export function parseExpression(text: string): Expression {
  if (text.length > MAX_LENGTH) {
    throw overBudget(`An expression may have ${plural(MAX_LENGTH, "character")}.`, SPLIT_FIX);
  }
  try {
    const read = (): Expression => parse(text.trimEnd());
    const parsed =
      text.length > SURELY_QUICK
        ? underWatchdog("Reading the expression", SPLIT_FIX, read)
        : read();
    if (!isDeeperThan(parsed.expr, MAX_DEPTH)) return parsed;
  } catch (cause) {
    if (isOverBudget(cause)) throw cause;
    if (!/call stack/.test(messageOf(cause))) throw syntaxError(text, cause);
  }
  throw overBudget(`An expression may nest ${MAX_DEPTH} levels deep.`, SPLIT_FIX);
}

/**
 * `funcs` are functions beyond those of checks. The result is a promise only when the expression
 * ran long enough to pause. A spent budget is thrown as a "limit", and is never an error value.
 */
export function compile(
  node: Node,
  funcs?: CelFunc[],
): (bindings: Bindings, how?: Evaluating) => CelResult | Promise<CelResult> {
  const program = programOf(node, funcs);
  return (bindings, { signal, budget = new Budget(signal) } = {}) => {
    // Whoever gets the value will print it.
    const paidFor = (value: CelResult): CelResult => {
      if (!isCelError(value)) budget.spend(weightOf(value));
      return value;
    };
    budget.resume();
    const result = program(bindings, budget);
    if (result instanceof Promise) return result.then(paidFor);
    paidFor(result);
    // A filter would go straight on to its next message.
    return budget.isOverdue() ? budget.pause().then(() => result) : result;
  };
}

export function evaluate(
  node: Node,
  bindings: Bindings,
  how?: Evaluating,
): CelResult | Promise<CelResult> {
  return compile(node)(bindings, how);
}
