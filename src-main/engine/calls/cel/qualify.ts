// In the window, an expression about one message may name its fields bare: `symbol == "ACME"`.
import { type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { fieldNamed } from "../../../core/client/checks/field-names.ts";
import { WirecallError } from "../../../core/errors.ts";
import { nearestNames } from "../../../core/suggest.ts";
import { findNested, type Held, heldAs, heldAt, PATH, STRING } from "./fields.ts";
import { stepInto, stepsOf, withMacroNames } from "./fields.ts";

/** A string, a number or a comment, which hold no names; or a name that starts a path. */
const TOKEN = new RegExp(
  String.raw`${STRING}|//.*|\d[\w.]*|\.\s*\w+|([A-Za-z_]\w*)(?=\s*(\(|\[|\.\s*\w+\s*\(?)?)`,
  "g",
);
const WORDS = new Set("true false null in sent".split(" "));
const TYPE_NAMES = new Set(
  "int uint double bool string bytes list map type null_type google strings".split(" "),
);

/** What to do about a name that is no field of a type. */
export function adviceOn(name: string, type: DescMessage): string | undefined {
  const nested = findNested(type, name);
  const [near = nested] = nested
    ? []
    : nearestNames(
        name,
        type.fields.map((field) => field.jsonName),
      );
  return near && `Did you mean ${near}?`;
}

function unknownName(name: string, type: DescMessage, isCompared: boolean): WirecallError {
  const quote = `For text, write "${name}" in quotes.`;
  const fields = `Its fields are ${type.fields
    .slice(0, 12)
    .map((field) => field.jsonName)
    .join(", ")}.`;
  return new WirecallError("usage", `${type.name} has no field ${name}.`, {
    fix: isCompared ? quote : (adviceOn(name, type) ?? (type.fields.length > 0 ? fields : quote)),
  });
}

/**
 * Starts each path at `root`, whether it was written from `message`, from `response` or from a
 * field of one of the types. Throws for a name that is none of these.
 */
export function qualify(
  text: string,
  types: [DescMessage, ...DescMessage[]],
  root = "message",
): string {
  const bound = withMacroNames(text, new Map());
  const isField = (name: string): boolean => types.some((type) => fieldNamed(type, name));
  return text.replace(TOKEN, (token, name: string | undefined, next = "", at: number) => {
    if (name === undefined || next === "(" || WORDS.has(name) || bound.has(name)) return token;
    if (name === "message" || name === "response") {
      // Many a reply has a field with one of these names.
      const member = /^\.\s*(\w+)\s*$/.exec(next as string)?.[1];
      const isScalar = !types.some((type) => fieldNamed(type, name)?.message);
      const leadsToField = next === "[" || (member !== undefined && (isScalar || isField(member)));
      if (!isField(name) || leadsToField) return root;
    }
    if (isField(name)) return `${root}.${name}`;
    if (TYPE_NAMES.has(name)) return token;
    throw unknownName(name, types[0], /[=<>]\s*$/.test(text.slice(0, at)));
  });
}

function missingField(path: string, names: Map<string, Held>): string | undefined {
  const [name = "", ...steps] = stepsOf(path);
  let held = names.get(name);
  for (const step of steps) {
    if (held?.kind === "message" && !fieldNamed(held.type, step))
      return `${held.type.name} has no field ${step}. ${adviceOn(step, held.type) ?? ""}`.trim();
    held &&= stepInto(held, step);
  }
  return undefined;
}

/** CEL finds values of two types unequal, and says nothing. */
function mismatch(held: Held, literal: string): string | undefined {
  const isString = /^["']/.test(literal);
  if (held.kind === "enum") {
    const names = held.type.values.map((value) => value.name);
    const named = held.type.value[Number(literal)]?.name;
    if (named) return `is an enum. Write "${named}".`;
    const [near = names[0]] = nearestNames(literal.slice(1, -1), names);
    const isUnknown = isString && !names.includes(literal.slice(1, -1));
    return isUnknown ? `has no value ${literal}. Its values are written as "${near}".` : undefined;
  }
  if (held.kind !== "scalar") return undefined;
  if (held.scalar === ScalarType.BYTES)
    return isString ? `holds bytes. Write b${literal}.` : undefined;
  if (held.scalar === ScalarType.STRING)
    return /^-?\d/.test(literal) ? `is a string. Write "${literal}".` : undefined;
  return isString ? `is no string. Write ${literal.slice(1, -1)} without quotes.` : undefined;
}

/** Why a qualified expression cannot do what it seems meant to, if the schema tells. */
export function hintFor(text: string, type: DescMessage): string | undefined {
  const names = withMacroNames(text, new Map([["message", heldAs(type)]]));
  const uses = String.raw`${STRING}|(${PATH})(\s*\()?(?:\s*[=!]=\s*(${STRING}|-?\d+))?`;
  for (const [, written, call, literal] of text.matchAll(new RegExp(uses, "g"))) {
    if (written === undefined) continue;
    const path = call ? written.replace(/\.?\s*\w+$/, "") : written;
    const fault = !call && literal !== undefined && mismatch(heldAt(path, names), literal);
    const hint = missingField(path, names) ?? (fault && `${stepsOf(path).at(-1)} ${fault}`);
    if (hint) return hint;
  }
  return undefined;
}
