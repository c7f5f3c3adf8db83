// Rows as JSON objects, in a list or one after another. No number passes through a double.
import { type Piece, splitMessages } from "../../codec/body/split.ts";
import { parseJson } from "../../codec/body/syntax/json.ts";
import { isLeaf } from "../../codec/body/syntax/tree.ts";
import { WirecallError } from "../../errors.ts";
import { placeAt } from "../../text.ts";
import { columnName, dataError, MAX_ROW_CHARS, type Reading, type Row } from "./row.ts";

function valuesOf({ text, line }: Piece, file: string): Row["values"] {
  const lineAt = (offset: number): number => line + placeAt(text, offset).line - 1;
  const { roots, faults } = parseJson(text);
  const [[row], [fault]] = [roots, faults];
  if (fault) throw dataError(file, lineAt(fault.start), fault.message, fault.fix);
  if (row?.kind !== "object") {
    const fix = 'Write each row as an object, such as {"id": 1}.';
    throw dataError(file, line, "The row is not a JSON object.", fix);
  }
  const values = new Map<string, string>();
  for (const { key, value } of row.members) {
    const name = columnName(key.text);
    if (values.has(name))
      throw dataError(file, lineAt(key.start), `The row has "${name}" twice.`, "Keep one.");
    values.set(name, isLeaf(value) ? value.text : text.slice(value.start, value.end));
  }
  return values;
}

export async function* jsonRows(
  text: AsyncIterable<string>,
  { file }: Reading,
): AsyncGenerator<Row> {
  let [number, line] = [0, 1];
  try {
    for await (const piece of splitMessages(text, { maxChars: MAX_ROW_CHARS })) {
      line = piece.line;
      yield { number: ++number, line, values: valuesOf(piece, file) };
    }
  } catch (error) {
    if (!(error instanceof WirecallError) || error.place?.file !== undefined) throw error;
    const message = error.message
      .replace("The input", "The file")
      .replace("A message's", "A row's");
    throw dataError(file, error.place?.line ?? line, message, error.fix);
  }
}
