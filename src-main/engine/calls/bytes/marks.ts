// A message is printed with a mark in place of each bytes value, which is filled in afterwards.
// JSON escapes every control character, so nothing that a server sends can pass for a mark.
import type { DescMessage } from "@bufbuild/protobuf";
import { createPrinter, type PrintOptions } from "../../../core/codec/print/message.ts";
import type { Types } from "../../../core/schema/schema.ts";

export interface BytesValue {
  /** The full name of its field. Empty for bytes that an expression made. */
  field: string;
  bytes: Uint8Array;
}

export interface Marked {
  text: string;
  values: BytesValue[];
}

const EDGE = "\u0001";

/** Adds a value, and gives the mark that stands for it. */
export function markFor(values: BytesValue[], value: BytesValue): string {
  return `${EDGE}${values.push(value) - 1}${EDGE}`;
}

export async function printMarked(
  type: DescMessage | undefined,
  types: Types,
  options: PrintOptions,
  message: Uint8Array,
  maxChars?: number,
): Promise<Marked> {
  const values: BytesValue[] = [];
  const bytes = (field: string, bytes: Uint8Array): string => markFor(values, { field, bytes });
  const printer = createPrinter(type, types, { unknownFields: true, ...options, bytes });
  return { text: await printer.print(message, maxChars), values };
}

/** Each stretch of text, with the value that follows it. A mark that was cut ends the text. */
export function* partsOf({ text, values }: Marked): Iterable<[text: string, value?: BytesValue]> {
  for (let at = 0; ;) {
    const start = text.indexOf(EDGE, at);
    if (start === -1) return yield [text.slice(at)];
    const end = text.indexOf(EDGE, start + 1);
    if (end === -1) return yield [`${text.slice(at, start)}…`];
    yield [text.slice(at, start), values[Number(text.slice(start + 1, end))]];
    at = end + 1;
  }
}
