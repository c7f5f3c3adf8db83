// Asks for a message field by field, and gives its JSON text.
import { type DescField, type DescMessage, type DescOneof, ScalarType } from "@bufbuild/protobuf";
import { FeatureSet_FieldPresence } from "@bufbuild/protobuf/wkt";
import { WirecallError } from "../../core/errors.ts";
import { note } from "../output.ts";
import { type Asker, askUntilValid, askValue, askYesOrNo, type Entered } from "./asker.ts";
import type { Console } from "./console.ts";
import { isOneLine } from "./values.ts";

/** Where a question stands in the request. */
interface Place {
  /** `order::items::`. */
  prefix: string;
  inList: boolean;
  /** The messages that it lies in. */
  within: DescMessage[];
}

type MapField = DescField & { fieldKind: "map" };

function labelAt({ prefix, inList }: Place, name: string): string {
  return `${inList ? "<repeated> " : ""}${prefix}${name}`;
}

/** One value of a field. `chosen` says that the user has asked for it to be there. */
async function askItem(
  asker: Asker,
  field: DescField,
  place: Place,
  { name = field.name, chosen = false } = {},
): Promise<Entered> {
  const { message } = field;
  const required = field.presence === FeatureSet_FieldPresence.LEGACY_REQUIRED;
  const label = labelAt(place, name);
  if (!message || isOneLine(message)) {
    const type = message ?? field.enum ?? field.scalar ?? ScalarType.STRING;
    return askValue(asker, label, type, required);
  }
  // Unasked, a message that holds its own kind would never end, and an empty one never be set.
  const isOptional = !chosen && !required;
  const asks = asker.digManually || place.within.includes(message) || message.fields.length === 0;
  if (isOptional && asks) {
    const { value: digs, key } = await askYesOrNo(
      asker,
      `dig down into ${label} (${message.name})?`,
    );
    if (!digs) return { key };
  }
  const inner = await askFields(asker, message, { ...place, prefix: `${place.prefix}${name}::` });
  const isUntouched = inner.value === "{}" && isOptional && !asks;
  return {
    value: isUntouched ? undefined : inner.value,
    key: inner.key === "end" ? "end" : undefined,
  };
}

/** Asks for items until one is left empty. Ctrl+D ends the list and nothing more. */
async function askMany(
  [open, close]: "[]" | "{}",
  askOne: () => Promise<Entered>,
): Promise<Entered> {
  const items: string[] = [];
  for (;;) {
    const { value, key } = await askOne();
    if (value !== undefined) items.push(value);
    if (value !== undefined && key === undefined) continue;
    const list = items.length > 0 ? `${open}${items.join(",")}${close}` : undefined;
    return { value: list, key: key === "skip" ? key : undefined };
  }
}

function askMap(asker: Asker, field: MapField, place: Place): Promise<Entered> {
  const taken = new Set<string>();
  return askMany("{}", async function askEntry(): Promise<Entered> {
    const key = await askValue(asker, labelAt(place, `${field.name}::key`), field.mapKey);
    if (key.value === undefined) return key;
    const name = field.mapKey === ScalarType.STRING ? key.value : `"${key.value}"`;
    if (taken.has(name) && asker.console.attended) {
      note(`The map has the key ${name} already.`, "red");
      return askEntry();
    }
    taken.add(name);
    for (;;) {
      const item = await askItem(asker, field, place, {
        name: `${field.name}::value`,
        chosen: true,
      });
      if (item.value !== undefined) return { value: `${name}:${item.value}`, key: item.key };
      if (item.key !== undefined) return item;
      const fault = 'A key needs a value. An empty string is written as "".';
      if (!asker.console.attended) throw new WirecallError("body", fault);
      note(fault, "red");
    }
  });
}

function askField(asker: Asker, field: DescField, place: Place): Promise<Entered> {
  const inList = { ...place, inList: true };
  if (field.fieldKind === "map") return askMap(asker, field, inList);
  if (field.fieldKind === "list") return askMany("[]", () => askItem(asker, field, inList));
  return askItem(asker, field, place, { chosen: field.oneof !== undefined });
}

function askChoice(asker: Asker, oneof: DescOneof, place: Place): Promise<Entered<DescField>> {
  const names = oneof.fields.map(({ name }) => name);
  const prompt = `${labelAt(place, oneof.name)} (one of ${names.join(", ")})`;
  return askUntilValid(asker, prompt, names, (line) => {
    const typed = line.trim();
    const field = oneof.fields.find(({ name, jsonName }) => typed === name || typed === jsonName);
    if (field || typed === "") return field;
    throw new WirecallError("body", `"${typed}" is not one of ${names.join(", ")}.`);
  });
}

/** Always gives what was entered so far, also when a key has stopped it. */
async function askFields(asker: Asker, type: DescMessage, outer: Place): Promise<Entered> {
  const place = { ...outer, within: [...outer.within, type] };
  const members: string[] = [];
  let key: Entered["key"];
  for (const member of type.members) {
    const choice: Entered<DescField> =
      member.kind === "oneof" ? await askChoice(asker, member, place) : { value: member };
    const field = choice.value;
    const entered = field && (await askField(asker, field, place));
    if (entered?.value !== undefined)
      members.push(`${JSON.stringify(field?.name)}:${entered.value}`);
    key = (entered ?? choice).key;
    if (key !== undefined) break;
  }
  return { value: `{${members.join(",")}}`, key };
}

/** At a streamed message's first question Ctrl+D ends the stream, even if it asks for a list. */
function endingAtFirst(console: Console, over: AbortController): Console {
  let isFirst = true;
  return {
    ...console,
    async ask(question) {
      const answer = await console.ask(question);
      if (isFirst && answer === "end") over.abort();
      isFirst = false;
      return answer;
    },
  };
}

/** A request's JSON text, or undefined after Ctrl+D. */
export async function askMessage(
  asker: Asker,
  type: DescMessage,
  inStream: boolean,
): Promise<string | undefined> {
  if (isOneLine(type)) {
    const { value, key } = await askValue(asker, "value", type);
    return key === "end" ? undefined : (value ?? "");
  }
  if (inStream && type.fields.length === 0) {
    const { key } = await askUntilValid(asker, `Enter sends one ${type.name}`, [], () => true);
    return key === "end" ? undefined : "{}";
  }
  const over = new AbortController();
  const signal = asker.signal ? AbortSignal.any([over.signal, asker.signal]) : over.signal;
  const console = inStream ? endingAtFirst(asker.console, over) : asker.console;
  const place = { prefix: "", inList: false, within: [] };
  const { value, key } = await askFields({ ...asker, console, signal }, type, place);
  if (key !== "end" && !signal.aborted) return value;
  if (inStream && value !== "{}") note("The unfinished message was not sent.");
  return undefined;
}
