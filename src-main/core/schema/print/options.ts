import type { DescMessage, Message } from "@bufbuild/protobuf";
import { toText } from "@bufbuild/protobuf/txtpb";
import * as wkt from "@bufbuild/protobuf/wkt";
import type { PrintContext } from "./context.ts";
import { indent, WIDTH } from "./layout.ts";

export const OPTION_TYPES: DescMessage[] = [
  wkt.FileOptionsSchema,
  wkt.MessageOptionsSchema,
  wkt.FieldOptionsSchema,
  wkt.OneofOptionsSchema,
  wkt.ExtensionRangeOptionsSchema,
  wkt.EnumOptionsSchema,
  wkt.EnumValueOptionsSchema,
  wkt.ServiceOptionsSchema,
  wkt.MethodOptionsSchema,
];

interface Entry {
  name: string;
  value: string | Entry[];
}

/** `toText` writes one field a line, so its lines are a tree already. */
function readEntries(text: string): Entry[] {
  const open: Entry[][] = [[]];
  for (const line of text.split("\n")) {
    const [, name, value = ""] = /^ *(\[.*?\]|\w+):? (.+)$/s.exec(line) ?? [];
    if (name === undefined) {
      if (line.trim() === "}") open.pop();
      continue;
    }
    const members: Entry[] = [];
    open.at(-1)?.push({ name, value: value.startsWith("{") ? members : value });
    if (value === "{") open.push(members);
  }
  return open[0] ?? [];
}

function valueText({ value }: Entry, room: number): string {
  if (typeof value === "string") return value;
  if (value.length === 0) return "{}";
  const members = value.map((each) => `${each.name}: ${valueText(each, room - 2)}`);
  const inline = `{ ${members.join(", ")} }`;
  if (inline.length <= room && !inline.includes("\n")) return inline;
  return `{\n${indent(members.join("\n"))}\n}`;
}

function entriesOf(options: Message, context: PrintContext): Entry[] {
  const type = OPTION_TYPES.find(({ typeName }) => typeName === options.$typeName);
  if (!type) return [];
  const read = (message: Message): Entry[] => {
    try {
      return readEntries(toText(type, message, { registry: context.registry }));
    } catch {
      // Bytes that do not fit the option's declaration cost that option alone.
      return [];
    }
  };
  const { $unknown: custom = [] } = options;
  const numbers = [...new Set(custom.map(({ no }) => no))];
  const blank = { ...options, $unknown: undefined };
  const plain = read(blank);
  return [
    ...plain.filter(({ name }) => name !== "uninterpreted_option"),
    ...numbers.flatMap((number) =>
      read({ ...blank, $unknown: custom.filter(({ no }) => no === number) }).slice(plain.length),
    ),
  ];
}

/** Each option as `name = value`. One whose declaration is not at hand is left out. */
export function optionTexts(
  options: Message | undefined,
  scope: string,
  context: PrintContext,
): string[] {
  function texts(entry: Entry, prefix: string): string[] {
    const isCustom = entry.name.startsWith("[");
    const own = isCustom ? `(${context.nameIn(entry.name.slice(1, -1), scope)})` : entry.name;
    const name = prefix + own;
    // Features are written one by one, by custom, and none of them is repeated.
    if (/^features\b/.test(name) && typeof entry.value !== "string" && entry.value.length > 0) {
      return entry.value.flatMap((each) => texts(each, `${name}.`));
    }
    return [`${name} = ${valueText(entry, WIDTH - name.length - 16)}`];
  }
  return options ? entriesOf(options, context).flatMap((entry) => texts(entry, "")) : [];
}
