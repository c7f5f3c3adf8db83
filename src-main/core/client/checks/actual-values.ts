import { isCelError, unparse } from "@bufbuild/cel";
import type { Actual } from "../result.ts";
import { type Budget, isOverBudget } from "./budget.ts";
import type { Bindings } from "./expression.ts";
import { programOf } from "./program.ts";
import { childrenOf, type Expression, namesIn, type Node } from "./syntax-tree.ts";
import { jsonOf } from "./values.ts";

const CONDITIONS = /^(_(==|!=|<|<=|>|>=|&&|\|\|)_|!_|@in|contains|startsWith|endsWith|matches)$/;
const MOST_VALUES = 50;
/** Far more than is shown, so that no secret is cut before it has been masked. */
const PRINTED_LENGTH = 65_536;

/** Its operands say more than its result does. */
function isCondition({ exprKind: kind }: Node): boolean {
  if (kind.case === "callExpr") return CONDITIONS.test(kind.value.function);
  if (kind.case === "selectExpr") return kind.value.testOnly;
  return kind.case === "comprehensionExpr" && kind.value.accuInit?.exprKind.case !== "listExpr";
}

/**
 * The values that decided an expression: the sides of each comparison, or what an error missed.
 * They are evaluated again, and so are as many as the budget affords.
 */
export async function actualValues(
  parsed: Expression,
  bindings: Bindings,
  budget: Budget,
): Promise<Actual[]> {
  const actuals = new Map<string, string>();
  async function visit(node: Node): Promise<void> {
    if (actuals.size >= MOST_VALUES || namesIn(node).length === 0) return;
    if (budget.turn()) await budget.pause();
    const value = isCondition(node) ? undefined : await programOf(node)(bindings, budget);
    if (value !== undefined && !isCelError(value)) {
      actuals.set(unparse({ ...parsed, expr: node }), jsonOf(value, PRINTED_LENGTH));
      return;
    }
    const isLoop = node.exprKind.case === "comprehensionExpr";
    for (const child of childrenOf(node).slice(0, isLoop ? 1 : undefined)) await visit(child);
  }
  try {
    await visit(parsed.expr);
  } catch (error) {
    if (!isOverBudget(error)) throw error;
  }
  return [...actuals].map(([expression, value]) => ({ expression, value }));
}
