// Lets a field for a number, a switch or a choice hold a {{variable}} instead.
import { findVariables, isVariableName } from "#main/core/workspace/variables/template.ts";
import { ask } from "./questions.ts";

/** The type of such a setting says what it is once it is filled, so this cannot narrow. */
export function variableIn(value: unknown): string | undefined {
  return typeof value === "string" && findVariables(value).length > 0 ? value : undefined;
}

/** Resolves to a text such as `{{wait}}`, or to undefined when the user cancels. */
export async function askForVariable(
  values: string,
  current: string = "",
): Promise<string | undefined> {
  for (let typed = current, hint = ""; ;) {
    const answer = await ask({
      title: "Take this setting from a variable",
      text: `${hint}Its value must be ${values}.`,
      input: { label: "Variable", value: typed },
      choices: [{ id: "use", label: "Use it" }],
    });
    typed = answer?.value.trim() ?? "";
    if (typed === "") return undefined;
    const variable = variableIn(typed) ?? (isVariableName(typed) ? `{{${typed}}}` : undefined);
    if (variable) return variable;
    hint = "Enter a variable's name, or write it as {{name}}. ";
  }
}
