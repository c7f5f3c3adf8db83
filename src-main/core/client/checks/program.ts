// Runs an expression's loops here, where they can be counted and paused. The library, which can do
// neither, evaluates each part that holds no loop.
import { type CelEnv, celError, type CelFunc, type CelInput, celList } from "@bufbuild/cel";
import { type CelList, type CelResult, celType, type CelValue } from "@bufbuild/cel";
import { isCelError, isCelList, isCelMap, plan } from "@bufbuild/cel";
import { type Budget, isOverBudget } from "./budget.ts";
import { meteredEnvironment } from "./functions.ts";
import { childrenOf, mapChildren, nameNode, type Node } from "./syntax-tree.ts";

/** A name may stand for an error, which the part that reads it then handles by CEL's rules. */
export type Scope = Record<string, CelInput | CelResult>;
/** It yields where it should pause. */
export type Evaluation = Generator<void, CelResult, void>;

type Direct = (scope: Scope, budget: Budget) => CelResult;
type Pausing = (scope: Scope, budget: Budget) => Evaluation;
/** A generator for each turn of an innermost loop would double its time. */
type Part = { direct: Direct; pausing?: undefined } | { direct?: undefined; pausing: Pausing };
type Loop = Extract<Node["exprKind"], { case: "comprehensionExpr" }>["value"];

/** Making an error takes as long as this many steps. */
const ERROR_STEPS = 20;
const NO_ITEMS = celList([]);

/** That of the part which the library is evaluating. It never pauses in between. */
let current: Budget;
const STANDARD = meteredEnvironment([], () => current);
const extended = new WeakMap<CelFunc[], CelEnv>();

function environmentWith(funcs: CelFunc[] | undefined): CelEnv {
  if (funcs === undefined) return STANDARD;
  const environment = extended.get(funcs) ?? meteredEnvironment(funcs, () => current);
  extended.set(funcs, environment);
  return environment;
}

const countNodes = (node: Node): number =>
  childrenOf(node).reduce((count, child) => count + countNodes(child), 1);

const holdsLoop = (node: Node): boolean =>
  node.exprKind.case === "comprehensionExpr" || childrenOf(node).some(holdsLoop);

function withoutLoops(node: Node, environment: CelEnv): Direct {
  const run = plan(environment, node);
  const steps = countNodes(node);
  return (scope, budget) => {
    budget.spend(steps);
    current = budget;
    // CEL's errors are values, of which a loop can make millions. Nobody reads their stacks.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    const value = run(scope as Record<string, CelInput>);
    Error.stackTraceLimit = stackTraceLimit;
    if (!isCelError(value)) return value;
    if (isOverBudget(value.cause)) throw value.cause;
    budget.spend(ERROR_STEPS);
    return value;
  };
}

function loop(parts: Loop, environment: CelEnv): Pausing {
  const { accuVar, iterVar } = parts;
  const [range, step] = [parts.iterRange, parts.loopStep].map((node) =>
    partOf(node as Node, environment),
  ) as [Part, Part];
  const [start, goesOn, result] = [parts.accuInit, parts.loopCondition, parts.result].map((node) =>
    withoutLoops(node as Node, environment),
  ) as [Direct, Direct, Direct];
  // Each turn of `map` or `filter` adds to an empty list, so that none copies those before it.
  const collects = parts.accuInit?.exprKind.case === "listExpr";

  return function* (outer, budget) {
    const items = range.direct ? range.direct(outer, budget) : yield* range.pausing(outer, budget);
    if (isCelError(items)) return items;
    if (!isCelList(items) && !isCelMap(items)) {
      return celError(`a loop needs a list or a map, and not ${celType(items).name}`);
    }
    const scope: Scope = { ...outer, [iterVar]: null, [accuVar]: start(outer, budget) };
    const collected: CelValue[] = [];
    for (const item of isCelMap(items) ? items.keys() : items) {
      if (budget.turn()) yield;
      scope[iterVar] = item;
      if (!collects && goesOn(scope, budget) !== true) break;
      const value = step.direct ? step.direct(scope, budget) : yield* step.pausing(scope, budget);
      if (!collects) scope[accuVar] = value;
      else if (isCelError(value)) return value;
      else if (value !== NO_ITEMS) collected.push(...(value as CelList));
    }
    return collects ? celList(collected) : result(scope, budget);
  };
}

/** Which operands an operator has no need of, once it has seen its first, or any. */
function skips(operator: string, index: number, values: CelResult[]): boolean {
  if (operator === "_&&_") return values.includes(false);
  if (operator === "_||_") return values.includes(true);
  return operator === "_?_:_" && index > 0 && values[0] !== (index === 1);
}

/** Evaluates the operands that hold loops, and gives the library the node with names for them. */
function aroundLoops(node: Node, environment: CelEnv): Pausing {
  const { exprKind: kind } = node;
  const operator = kind.case === "callExpr" ? kind.value.function : "";
  const isLazy = ["_&&_", "_||_", "_?_:_"].includes(operator);
  const operands: [name: string, part: Part][] = [];
  const rest = mapChildren(node, (child) => {
    if (!isLazy && !holdsLoop(child)) return child;
    const name = `@${operands.length}`;
    operands.push([name, partOf(child, environment)]);
    return nameNode(name, child);
  });
  const finish = withoutLoops(rest, environment);

  return function* (scope, budget) {
    const values: CelResult[] = [];
    for (const [index, [, part]] of operands.entries()) {
      if (skips(operator, index, values)) values.push(null);
      else
        values.push(part.direct ? part.direct(scope, budget) : yield* part.pausing(scope, budget));
    }
    // Set last, since the operands use the same names.
    operands.forEach(([name], index) => (scope[name] = values[index] as CelResult));
    return finish(scope, budget);
  };
}

function partOf(node: Node, environment: CelEnv): Part {
  const { exprKind: kind } = node;
  if (kind.case === "comprehensionExpr") return { pausing: loop(kind.value, environment) };
  return holdsLoop(node)
    ? { pausing: aroundLoops(node, environment) }
    : { direct: withoutLoops(node, environment) };
}

export type Program = (scope: Scope, budget: Budget) => CelResult | Promise<CelResult>;

async function finishLater(evaluation: Evaluation, budget: Budget): Promise<CelResult> {
  for (;;) {
    await budget.pause();
    const next = evaluation.next();
    if (next.done) return next.value;
  }
}

/** The program gives a promise only if it had to pause. */
export function programOf(node: Node, funcs?: CelFunc[]): Program {
  const part = partOf(node, environmentWith(funcs));
  if (part.direct) return part.direct;
  return (scope, budget) => {
    const evaluation = part.pausing({ ...scope }, budget);
    const first = evaluation.next();
    return first.done ? first.value : finishLater(evaluation, budget);
  };
}
