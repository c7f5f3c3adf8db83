import {
  celEnv,
  type CelFunc,
  type CelInput,
  type CelResult,
  isCelError,
  parse,
  plan,
  unparse,
} from "@bufbuild/cel";
import { strings } from "@bufbuild/cel/ext";
import { messageOf, WirecallError } from "../../errors.ts";
import type { Actual } from "../result.ts";
import { jsonOf } from "./values.ts";

export type Expression = ReturnType<typeof parse>;
export type Bindings = Record<string, CelInput>;
type Node = Expression["expr"];

const ENVIRONMENT: ReturnType<typeof celEnv> = celEnv({ funcs: strings });
/** Their operands say more than their result does. */
const CONDITIONS = /^(_(==|!=|<|<=|>|>=|&&|\|\|)_|!_|@in|contains|startsWith|endsWith|matches)$/;

export function parseExpression(text: string): Expression {
  try {
    return parse(text);
  } catch (cause) {
    const [, line, column, found] =
      /(\d+):(\d+): (found \S+( of input)?)?/.exec(messageOf(cause)) ?? [];
    const where = column === undefined || line !== "1" ? "" : ` at column ${column}`;
    throw new WirecallError("workspace", `Not valid CEL${where}: ${found ?? messageOf(cause)}.`, {
      fix: /[^=!<>]=[^=]/.test(text) ? "Compare with ==." : undefined,
      cause,
    });
  }
}

/** Every expression runs through here. `funcs` are functions beyond those of checks. */
export function compile(node: Node, funcs?: CelFunc[]): (bindings: Bindings) => CelResult {
  return plan(funcs ? celEnv({ funcs: [...strings, ...funcs] }) : ENVIRONMENT, node);
}

export function evaluate(node: Node, bindings: Bindings): CelResult {
  return compile(node)(bindings);
}

function childrenOf({ exprKind: kind }: Node): Node[] {
  const children: (Node | undefined)[] = [];
  if (kind.case === "selectExpr") children.push(kind.value.operand);
  if (kind.case === "callExpr") children.push(kind.value.target, ...kind.value.args);
  if (kind.case === "listExpr") children.push(...kind.value.elements);
  if (kind.case === "structExpr") children.push(...kind.value.entries.map((entry) => entry.value));
  if (kind.case === "comprehensionExpr") children.push(kind.value.iterRange, kind.value.loopStep);
  return children.filter((child) => child !== undefined);
}

/** The names that an expression reads, such as `status` and `responses`. */
export function namesIn(node: Node): string[] {
  if (node.exprKind.case === "identExpr") return [node.exprKind.value.name];
  return childrenOf(node).flatMap(namesIn);
}

/** The values that decided an expression: the sides of each comparison, or what an error missed. */
export function actualValues(parsed: Expression, bindings: Bindings): Actual[] {
  const actuals = new Map<string, string>();
  function visit(node: Node): void {
    if (namesIn(node).length === 0) return;
    const { exprKind: kind } = node;
    const value = evaluate(node, bindings);
    const condition =
      (kind.case === "callExpr" && CONDITIONS.test(kind.value.function)) ||
      (kind.case === "selectExpr" && kind.value.testOnly) ||
      (kind.case === "comprehensionExpr" && typeof value === "boolean");
    if (!condition && !isCelError(value)) {
      actuals.set(unparse({ ...parsed, expr: node }), jsonOf(value));
    } else {
      childrenOf(node)
        .slice(0, kind.case === "comprehensionExpr" ? 1 : undefined)
        .forEach(visit);
    }
  }
  visit(parsed.expr);
  return [...actuals].map(([expression, value]) => ({ expression, value }));
}
