// Other tools read bytes as base64 alone, and a command may run in any folder.
import type { DescMessage } from "@bufbuild/protobuf";
import { readBody, type ReadBodyFile } from "../../codec/body/encode.ts";
import type { BytesValue } from "../../codec/body/job.ts";
import { bytesFormOf, spellBytes } from "../../codec/body/syntax/bytes-forms.ts";
import { applyEdits } from "../../codec/body/syntax/edit.ts";
import { parseBody } from "../../codec/body/syntax/parse.ts";
import { entriesOf, isLeaf, type Node } from "../../codec/body/syntax/tree.ts";
import { WirecallError } from "../../errors.ts";
import type { Types } from "../../schema/schema.ts";
import { placeAt } from "../../text.ts";
import { findBodyFile } from "../body-files.ts";
import { placeholder, placeholderSpans, placeholdersIn, withShellNames } from "./quote.ts";
import type { Tool } from "./tools.ts";

/** What it takes to tell a bytes field's {"text": …} from a message that has such a field. */
export interface BodySchema {
  type: DescMessage;
  types: Types;
  readFile: ReadBodyFile;
  root?: string;
}

function holdsForm(node: Node): boolean {
  if (isLeaf(node)) return false;
  const values = entriesOf(node).map((entry) => ("key" in entry ? entry.value : entry));
  return values.some((value) => bytesFormOf(value) !== undefined || holdsForm(value));
}

/** Whether a JSON body has a field that looks like one of the forms of bytes. */
export function mayHoldBytesForms(body: string): boolean {
  return parseBody(body, "json", placeholderSpans(body)).roots.some(holdsForm);
}

/** The body as the tool reads it. `notes` gains what the user must do for a secret in it. */
export async function bytesForTool(
  body: string,
  tool: Tool,
  { type, types, readFile, root }: BodySchema,
  notes: string[],
): Promise<string> {
  const options = { stream: true, readFile, variables: placeholderSpans(body) };
  const { faults, bytesValues } = await readBody(type, body, types, options);
  const fault = faults.find(({ level }) => level === "error");
  if (fault && mayHoldBytesForms(body)) {
    const { message, fix, start } = fault;
    throw new WirecallError("body", message, { fix, place: placeAt(body, start) });
  }
  const encoded = new Map<string, string>();

  function standIn(form: string, text: string): string {
    const meaning = `the ${form === "uuid" ? "UUID" : form} "${withShellNames(text)}"`;
    const wanted = `${placeholdersIn(text)[0]}_BASE64`;
    let name = wanted;
    for (let count = 2; (encoded.get(name) ?? meaning) !== meaning; count++)
      name = `${wanted}_${count}`;
    if (!encoded.has(name)) notes.push(`${name} is ${meaning} in base64.`);
    encoded.set(name, meaning);
    return placeholder(name);
  }

  function spell({ node, bytes }: BytesValue): string | undefined {
    const { form, value } = bytesFormOf(node) ?? {};
    if (form === undefined || value === undefined) return undefined;
    if (tool === "wirecall") {
      if (form !== "file") return undefined;
      return spellBytes(form, JSON.stringify(findBodyFile(value.text, root)));
    }
    return `"${value.open ? standIn(form, value.text) : Buffer.from(bytes).toString("base64")}"`;
  }

  const edits = bytesValues.flatMap((value) => {
    const text = spell(value);
    return text === undefined ? [] : { start: value.node.start, end: value.node.end, text };
  });
  return applyEdits(
    body,
    edits.sort((a, b) => a.start - b.start),
  );
}
