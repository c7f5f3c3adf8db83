import type { DescMessage } from "@bufbuild/protobuf";
import { commentOf } from "../../../schema/comments.ts";
import { fullNameOf } from "../../../schema/schema.ts";
import { typeNameIn } from "../../wire/plan.ts";
import { findField, layoutOf } from "../fields.ts";
import { enumValueNamed } from "../scalars.ts";
import type { Span } from "../syntax/tree.ts";
import { type Body, positionAt } from "./body.ts";
import type { Field } from "./locate.ts";
import { rangeText, rulesText, typeText } from "./wording.ts";

export interface Hover extends Span {
  /** The declaration, as a .proto file has it. */
  signature: string;
  /** Paragraphs of plain text. */
  notes: string[];
  /** The name under which the schema has it. */
  symbol: string;
}

type About = Omit<Hover, keyof Span>;

export function notesOn(field: Field): string[] {
  const [range, rules] = [rangeText(field), rulesText(field)];
  return [
    field.deprecated && "Deprecated.",
    commentOf(field),
    field.oneof &&
      `One of ${field.oneof.name}: ${field.oneof.fields.map(({ name }) => name).join(", ")}.`,
    range && `Range: ${range}.`,
    rules && `Rules: ${rules}.`,
  ].filter((note): note is string => Boolean(note));
}

function aboutField(field: Field): About {
  const signature = `${typeText(field, true)} ${field.name} = ${field.number};`;
  return { signature, notes: notesOn(field), symbol: fullNameOf(field) };
}

function aboutMessage(type: DescMessage): About {
  return {
    signature: `message ${type.typeName}`,
    notes: [commentOf(type)].filter(Boolean),
    symbol: type.typeName,
  };
}

/** The declaration behind the name or the value at an offset. */
export async function hoverAt(body: Body, offset: number): Promise<Hover | undefined> {
  const position = await positionAt(body, offset);
  if (position?.at === "bytes-form") return undefined;
  const leaf = position?.at === "key" ? position.member?.key : position?.leaf;
  if (position === undefined || leaf === undefined) return undefined;
  const { registry } = body.schema;
  const at = (about: About | undefined): Hover | undefined =>
    about && { start: leaf.start, end: leaf.end, ...about };
  const aboutUrl = (url: string): About | undefined => {
    const type = registry.getMessage(typeNameIn(url));
    return type && aboutMessage(type);
  };

  if (position.at === "key") {
    if (position.isAny && leaf.text.includes("/")) return at(aboutUrl(leaf.text.slice(1, -1)));
    const field =
      position.type && findField(layoutOf(position.type), leaf.text, body.language, registry);
    return at(field && aboutField(field.desc));
  }
  const { expected } = position;
  if (expected.kind === "url") return at(aboutUrl(leaf.text));
  if (expected.kind === "message") return at(aboutMessage(expected.type));
  const type = expected.field.enum;
  const value =
    type &&
    (enumValueNamed(type, leaf.text) ??
      type.values.find(({ number }) => String(number) === leaf.text));
  if (value === undefined) return at(aboutField(expected.field));
  const notes = [value.deprecated ? "Deprecated." : "", commentOf(value)].filter(Boolean);
  return at({ signature: `${value.name} = ${value.number};`, notes, symbol: fullNameOf(value) });
}
