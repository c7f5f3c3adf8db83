import type { DescMessage } from "@bufbuild/protobuf";
import { MIB } from "../../../limits.ts";
import { describeBytes } from "../bytes.ts";
import { readBody, type ReadBodyFile } from "../encode.ts";
import { type BytesValue, MOST_FAULTS } from "../job.ts";
import { bytesFormOf } from "../syntax/bytes-forms.ts";
import { entriesOf, type Fault, isLeaf, type Node, type Span } from "../syntax/tree.ts";
import { printableText } from "../../print/bytes.ts";
import type { Body } from "./body.ts";
import type { Breach } from "./validate.ts";

export interface PlacedFault extends Fault {
  /** The message's index, then keys as typed and indexes. It outlasts edits, as offsets do not. */
  path: (string | number)[];
}

/** What the base64 or hex that ends at a place comes to. */
export interface Decoded extends Span {
  text: string;
}

export interface Verdict {
  decoded: Decoded[];
  faults: PlacedFault[];
  messageCount: number;
}

/** Rules are slow to run, and a larger body would hold up the check of its next keystroke. */
const MOST_VALIDATED_BYTES = MIB / 4;
const VALIDATE_OPTION = 1159;

const ruled = new WeakMap<DescMessage, boolean>();

/** Whether any message that this one can hold has rules, without which CEL need not load. */
function hasRules(root: DescMessage): boolean {
  let found = ruled.get(root);
  if (found !== undefined) return found;
  const types = new Set([root]);
  for (const type of types) for (const { message } of type.fields) if (message) types.add(message);
  const declarations = [...types].flatMap((type) => [type, ...type.fields, ...type.oneofs]);
  found = declarations.some(({ proto }) =>
    proto.options?.$unknown?.some(({ no }) => no === VALIDATE_OPTION),
  );
  ruled.set(root, found);
  return found;
}

function pathTo(messages: Node[], { start: offset, absent }: Breach): PlacedFault["path"] {
  const first = Math.max(
    messages.findLastIndex(({ start }) => start <= offset),
    0,
  );
  const path: PlacedFault["path"] = [first];
  for (let node = messages[first]; node && !isLeaf(node);) {
    const entries = entriesOf(node);
    const index = entries.findIndex(({ start, end }) => start <= offset && offset < end);
    const entry = entries[index];
    if (entry === undefined) break;
    path.push("key" in entry ? entry.key.text : index);
    node = "key" in entry ? entry.value : entry;
  }
  return absent === undefined ? path : [...path, absent];
}

function decodedOf({ node, bytes }: BytesValue): Decoded[] {
  const isHexOfText = bytesFormOf(node)?.form === "hex" && printableText(bytes) !== undefined;
  if (bytes.length === 0 || (node.kind !== "string" && !isHexOfText)) return [];
  return [{ start: node.start, end: node.end, text: describeBytes(bytes) }];
}

/** All that an editor marks. Its errors are those that `encodeBody` would throw. */
export async function checkBody(
  { text, language, type, stream, schema, variables }: Body,
  readFile?: ReadBodyFile,
): Promise<Verdict> {
  const options = { format: language, stream, variables, readFile };
  const { faults, nodes, messages, bytesValues } = await readBody(type, text, schema, options);
  const found: Breach[] = faults;
  if (!faults.some(({ level }) => level === "error") && hasRules(type)) {
    const { breaches } = await import("./validate.ts");
    let size = 0;
    for (const [index, bytes] of messages.entries()) {
      size += bytes.length + 64;
      if (size > MOST_VALIDATED_BYTES || found.length >= MOST_FAULTS) break;
      found.push(
        ...breaches(type, schema.registry, bytes, nodes[index] as Node, language).slice(
          0,
          MOST_FAULTS,
        ),
      );
    }
  }
  return {
    faults: found.map((fault) => ({ ...fault, path: pathTo(nodes, fault) })),
    decoded: bytesValues.slice(0, MOST_FAULTS).flatMap(decodedOf),
    messageCount: nodes.length,
  };
}
