import { type DescMessage, type DescMethod, ScalarType } from "@bufbuild/protobuf";
import { typeText } from "../../../core/codec/body/assist/wording.ts";
import { STATUS } from "../../../core/transport/status.ts";
import type { Completions } from "../state.ts";
import { accessText, isPlainName } from "./access.ts";
import {
  type Held,
  heldAs,
  heldAt,
  heldBy,
  OTHER,
  pathAtEnd,
  STRING,
  withMacroNames,
} from "./fields.ts";

/** A check reads the call, and the others one message. */
export type Subject = "check" | "filter" | "part";

type Item = Completions["items"][number];

const CHECK_NAMES: Record<string, string> = {
  response: "the last reply",
  responses: "every reply",
  status: '"OK", "NOT_FOUND", …',
  statusMessage: "string",
  headers: "map<string, string>",
  trailers: "map<string, string>",
};
const LIST_FUNCTIONS = ["size()", "exists(x, ", "all(x, ", "filter(x, ", "map(x, "];
const TEXT_FUNCTIONS = ["contains(", "startsWith(", "endsWith(", "matches(", "size()"];

const plain = (labels: string[]): Item[] => labels.map((label) => ({ label, text: label }));

function fieldItems(type: DescMessage, write: (name: string) => string): Item[] {
  return type.fields.map((field) => ({
    label: field.jsonName,
    text: write(field.jsonName),
    detail: typeText(field),
  }));
}

/** What may follow a dot. Each text has the dot, since an odd name takes brackets instead. */
function members(held: Held): Item[] {
  if (held.kind === "message") return fieldItems(held.type, accessText);
  const isText =
    held.kind === "enum" || (held.kind === "scalar" && held.scalar === ScalarType.STRING);
  const functions = isText ? TEXT_FUNCTIONS : "item" in held ? LIST_FUNCTIONS : [];
  return functions.map((text) => ({ label: text.replace(/\(.*/, "()"), text: `.${text}` }));
}

function rootsOf(subject: Subject, method: DescMethod | undefined): [Map<string, Held>, Item[]] {
  const reply = method ? heldAs(method.output) : OTHER;
  if (subject === "check") {
    const items = Object.entries(CHECK_NAMES).map(([label, detail]) => ({
      label,
      text: label,
      detail,
    }));
    return [
      new Map([
        ["response", reply],
        ["responses", { kind: "list", item: reply }],
      ]),
      items,
    ];
  }
  if (!method) return [new Map(), []];
  const { input, output } = method;
  const bare = (name: string): string => (isPlainName(name) ? name : `message${accessText(name)}`);
  const fields = [...input.fields, ...output.fields].map(
    (field) => [field.jsonName, heldBy(field)] as const,
  );
  const items = [
    ...(reply.kind === "message" ? fieldItems(output, bare) : []),
    { label: "message", text: "message", detail: output.name },
    ...(subject === "filter" ? [{ label: "sent", text: "sent", detail: "bool" }] : []),
  ];
  return [new Map([...fields, ["message", reply], ["response", reply]]), items];
}

/** Those that hold what was typed, and first those that start with it. */
function matching(items: Item[], typed: string, from: number): Completions {
  const fold = (name: string): string => name.toLowerCase().replaceAll("_", "");
  const place = ({ label }: Item): number => fold(label).indexOf(fold(typed));
  const found = items.filter((item) => place(item) >= 0);
  return {
    from,
    items: found.sort((a, b) => Math.sign(place(a)) - Math.sign(place(b))).slice(0, 100),
  };
}

/** What can be written at the end of `before`: a name, a field, or an enum's value. */
export function complete(
  before: string,
  subject: Subject,
  method: DescMethod | undefined,
): Completions {
  const [roots, rootItems] = rootsOf(subject, method);
  const names = withMacroNames(before, roots);

  const compared = /\s*[=!]=\s*("\w*)?$/.exec(before.slice(-500));
  const left = compared && pathAtEnd(before.slice(0, -compared[0].length));
  if (left) {
    const held = heldAt(left, names);
    const isStatus = subject === "check" && left === "status";
    const values = isStatus
      ? Object.keys(STATUS)
      : held.kind === "enum"
        ? held.type.values.map(({ name }) => name)
        : [];
    const typed = compared[1] ?? "";
    return matching(
      plain(values.map((name) => `"${name}"`)),
      typed.slice(1),
      before.length - typed.length,
    );
  }

  const lastString = [...before.matchAll(new RegExp(STRING, "g"))].at(-1);
  if (lastString && lastString.index + lastString[0].length === before.length)
    return { from: 0, items: [] };
  const typed = /\w*$/.exec(before.slice(-500))?.[0] ?? "";
  const start = before.length - typed.length;
  if (before[start - 1] !== ".") {
    const bound = [...names.keys()].filter((name) => !roots.has(name));
    return matching(/^\d/.test(typed) ? [] : [...plain(bound), ...rootItems], typed, start);
  }
  const path = pathAtEnd(before.slice(0, start - 1));
  return matching(members(path === undefined ? OTHER : heldAt(path, names)), typed, start - 1);
}
