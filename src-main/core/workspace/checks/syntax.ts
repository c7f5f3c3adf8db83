import { parseExpression } from "../../client/checks/expression.ts";
import { toReport } from "../../errors.ts";
import { fillTemplate } from "../variables/template.ts";

/** Why an expression, as it is saved, is not valid CEL. */
export async function syntaxFault(text: string): Promise<string | null> {
  const filled = await fillTemplate(text, "cel", ({ start, end }) =>
    Promise.resolve("v".repeat(end - start)),
  );
  try {
    if (filled.trim() !== "") parseExpression(filled);
    return null;
  } catch (error) {
    const { message, fix } = toReport(error);
    return fix ? `${message} ${fix}` : message;
  }
}
