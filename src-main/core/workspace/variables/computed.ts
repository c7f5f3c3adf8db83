// Evaluates `{{= CEL}}`. A variable's value is bound as a string, and never read as CEL.
import { isCelError } from "@bufbuild/cel";
import { timestampFromDate } from "@bufbuild/protobuf/wkt";
import { Budget } from "../../client/checks/budget.ts";
import { type Bindings, compile, type Expression } from "../../client/checks/expression.ts";
import { parseExpression } from "../../client/checks/expression.ts";
import { textOf } from "../../client/checks/values.ts";
import { messageOf, WirecallError } from "../../errors.ts";
import { nearestNames } from "../../suggest.ts";
import { FUNCTIONS } from "./function-names.ts";
import { COMPUTING_FUNCTIONS } from "./functions.ts";

export { Budget };

type Node = Expression["expr"];

/** An expression, ready to run. */
export interface Formula {
  /** Each name that it reads, with its shorter readings: `a.b` may be a field of `a`. */
  paths: string[][];
  /** The names that it reads as `vars["api-key"]`. */
  keys: string[];
  run: ReturnType<typeof compile>;
}

export interface Inputs {
  values: Map<string, string>;
  now: Date;
  /** Keeps all that may tell of a value out of an error. */
  holdsSecret: boolean;
  bindings?: Bindings;
  budget: Budget;
}

const VARS = "vars";
const TYPES = /^(bool|bytes|double|int|list|map|null_type|string|type|uint|google\.protobuf\.\w+)$/;
/** The functions whose names hold a dot, which the parser takes for a method of a variable. */
const DOTTED = /^(base64\.(en|de)code|strings\.quote)$/;
const MOST_KEPT = 500;

const formulas = new Map<string, Formula>();

/** `a.b.c` as its three names, if the node is no more than that. */
function pathOf(node: Node | undefined): string[] | undefined {
  const kind = node?.exprKind;
  if (kind?.case === "identExpr") return [kind.value.name];
  if (kind?.case !== "selectExpr" || kind.value.testOnly) return undefined;
  const before = pathOf(kind.value.operand);
  return before && [...before, kind.value.field];
}

function keyOf({ exprKind: kind }: Node): string | undefined {
  if (kind.case !== "callExpr" || kind.value.function !== "_[_]") return undefined;
  const [map, key] = kind.value.args;
  const constant = key?.exprKind.case === "constExpr" ? key.exprKind.value.constantKind : undefined;
  const isVars = pathOf(map)?.join(".") === VARS;
  return isVars && constant?.case === "stringValue" ? constant.value : undefined;
}

/** Only what is named is looked up, so that no other secret is read, or its command run. */
function collect(node: Node | undefined, bound: string[], formula: Omit<Formula, "run">): void {
  if (node === undefined) return;
  const visit = (...children: (Node | undefined)[]): void =>
    children.forEach((child) => collect(child, bound, formula));
  const { exprKind: kind } = node;
  const [path, key] = [pathOf(node), keyOf(node)];
  if (key !== undefined) {
    formula.keys.push(key);
  } else if (path) {
    if (bound.includes(path[0] ?? "")) return;
    if (path[0] === VARS && path[1] !== undefined) formula.keys.push(path[1]);
    else formula.paths.push(path.map((_, at) => path.slice(0, path.length - at).join(".")));
  } else if (kind.case === "selectExpr") {
    visit(kind.value.operand);
  } else if (kind.case === "callExpr") {
    const { target, function: name, args } = kind.value;
    visit(DOTTED.test(`${pathOf(target)?.join(".")}.${name}`) ? undefined : target, ...args);
  } else if (kind.case === "listExpr") {
    kind.value.elements.forEach((element) => visit(element));
  } else if (kind.case === "structExpr") {
    for (const { keyKind, value } of kind.value.entries)
      visit(keyKind.case === "mapKey" ? keyKind.value : undefined, value);
  } else if (kind.case === "comprehensionExpr") {
    const { iterRange, accuInit, iterVar, accuVar, loopCondition, loopStep, result } = kind.value;
    visit(iterRange, accuInit);
    for (const part of [loopCondition, loopStep, result])
      collect(part, [...bound, iterVar, accuVar], formula);
  }
}

function parse(expression: string): Node {
  try {
    return parseExpression(expression.trim()).expr;
  } catch (cause) {
    const refuse = (message: string, fix: string): never => {
      throw new WirecallError("variable", message, { fix, cause });
    };
    if (/\{\{\s*[$\w]/.test(expression))
      refuse("It holds a {{variable}}.", "Name a variable without braces there.");
    if (/^[^"']*\$/.test(expression))
      refuse("A name in CEL cannot hold a $.", 'Write it as in vars["$uuid"].');
    if (messageOf(cause).includes("reserved identifier"))
      refuse("It holds a word that CEL reserves.", 'Read such a variable as in vars["namespace"].');
    throw cause;
  }
}

export function formulaOf(expression: string): Formula {
  const kept = formulas.get(expression);
  if (kept) return kept;
  const expr = parse(expression);
  const formula: Formula = { paths: [], keys: [], run: compile(expr, COMPUTING_FUNCTIONS) };
  collect(expr, [], formula);
  if (formulas.size >= MOST_KEPT) formulas.clear();
  formulas.set(expression, formula);
  return formula;
}

/**
 * The variables that a formula reads, and whether it reads the clock. A name that is no variable,
 * and means nothing else, is among them, so that it is reported as any unknown variable is.
 */
export function inputsOf(
  { paths, keys }: Formula,
  isVariable: (name: string) => boolean,
  bindings: Bindings = {},
): { names: string[]; readsClock: boolean } {
  const names = new Set(keys);
  let readsClock = false;
  for (const readings of paths) {
    const [whole = "", first = ""] = [readings[0], readings.at(-1)];
    if (Object.hasOwn(bindings, first)) continue;
    const name = readings.find(isVariable);
    if (name === undefined && first === VARS) {
      const fix = 'Write the name out, as in vars["api-key"].';
      throw new WirecallError("variable", "A variable's name cannot be computed.", { fix });
    }
    if (name === undefined && first === "now") readsClock = true;
    else if (name !== undefined || !TYPES.test(whole)) names.add(name ?? whole);
  }
  return { names: [...names], readsClock };
}

function explain(message: string, holdsSecret: boolean): WirecallError {
  const unbound = /unbound function: (\S+)/.exec(message)?.[1];
  if (unbound !== undefined) {
    const names = FUNCTIONS.map(([name]) => name);
    const [near] = nearestNames(unbound, names);
    const fix = near ? `Did you mean ${near}?` : `Beyond CEL's own, there are ${names.join(", ")}.`;
    return new WirecallError("variable", `There is no function ${unbound}.`, { fix });
  }
  const isOfTypes = message.includes("no matching overload");
  if (holdsSecret && !isOfTypes) {
    const fix = "Try it with a plain variable in the secret's place to see why.";
    return new WirecallError("variable", "The reason could give a secret away.", { fix });
  }
  const fix = "A variable is text. Convert with int(), double(), string() or timestamp().";
  const sentence = `${message.charAt(0).toUpperCase()}${message.slice(1, 300)}.`;
  return new WirecallError("variable", sentence, { fix: isOfTypes ? fix : undefined });
}

/** Bytes come as base64, a time as RFC 3339, and a list or a map as JSON. */
export async function compute({ run }: Formula, inputs: Inputs): Promise<string> {
  const { values, now, bindings, budget } = inputs;
  const given = { now: timestampFromDate(now), [VARS]: values, ...Object.fromEntries(values) };
  const result = await run({ ...given, ...bindings }, { budget });
  if (isCelError(result)) throw explain(result.message, inputs.holdsSecret);
  return textOf(result);
}
