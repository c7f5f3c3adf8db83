// Completion after `{{`, and within a computed value.
import { FUNCTIONS, isBareName } from "#main/core/workspace/variables/function-names.ts";
import { describeVariable, knownVariables } from "../../state/scope.ts";
import { type editor, languages, type Position, Range } from "./monaco-setup.ts";

const { Variable, Function: Func, Snippet } = languages.CompletionItemKind;
const AS_SNIPPET = languages.CompletionItemInsertTextRule.InsertAsSnippet;
const REACH = 500;

const firstLine = (name: string): string | undefined => describeVariable(name).split("\n")[0];

function names(range: Range): languages.CompletionItem[] {
  const variables = (knownVariables() ?? []).map(({ name }, at) => ({
    label: { label: name, description: firstLine(name) },
    kind: Variable,
    insertText: `{{${name}}}`,
    filterText: `{{${name}}}`,
    // The user's own come first, and the built-ins in their own order, the common ones ahead.
    sortText: name.startsWith("$") ? `3${String(at).padStart(6, "0")}` : `1${name}`,
    range,
  }));
  const computed = {
    label: { label: "= …", description: "A value computed by CEL" },
    kind: Snippet,
    insertText: "{{= $0}}",
    insertTextRules: AS_SNIPPET,
    filterText: "{{=",
    sortText: "2",
    range,
  };
  return [...variables, computed];
}

function withinExpression(range: Range): languages.CompletionItem[] {
  const variables = (knownVariables() ?? [])
    .filter(({ name }) => !/^\$random./.test(name))
    .map(({ name }) => ({
      label: { label: name, description: firstLine(name) },
      kind: Variable,
      insertText: isBareName(name) ? name : `vars['${name}']`,
      sortText: name.startsWith("$") ? `3${name}` : `1${name}`,
      range,
    }));
  const functions = FUNCTIONS.map(([name, parameters, gives]) => ({
    label: { label: name, detail: `(${parameters})`, description: gives },
    kind: Func,
    insertText: `${name}($0)`,
    insertTextRules: AS_SNIPPET,
    sortText: `2${name}`,
    range,
  }));
  const label = { label: "now", description: "The time, as a timestamp" };
  return [
    ...variables,
    { label, kind: Variable, insertText: "now", sortText: "2", range },
    ...functions,
  ];
}

/** Undefined where the cursor is in neither. `trigger` is the character that asked, if one did. */
export function variableSuggestions(
  model: editor.ITextModel,
  { lineNumber, column }: Position,
  trigger?: string,
): languages.CompletionItem[] | undefined {
  const span = (from: number, to: number): Range => new Range(lineNumber, from, lineNumber, to);
  const before = model.getValueInRange(span(Math.max(1, column - REACH), column));
  const expression = /\{\{\s*=((?:(?!\}\}).)*)$/.exec(before)?.[1];
  if (expression !== undefined) {
    const isInString = /["']/.test(expression.replace(/\\?"[^"]*"|'[^']*'/g, ""));
    const word = /[\w$]*$/.exec(expression)?.[0] ?? "";
    const isMember = expression.endsWith(`.${word}`);
    return isInString || isMember || trigger
      ? []
      : withinExpression(span(column - word.length, column));
  }
  const typed = /\{\{[^\s{}"]*$/.exec(before)?.[0];
  if (typed === undefined) return undefined;
  const rest = /^[^\s{}"]*\}\}/.exec(model.getValueInRange(span(column, column + REACH)))?.[0];
  return names(span(column - typed.length, column + (rest?.length ?? 0)));
}
