// The check, the capture, the filter and the column for a value that the user points at. Each is
// tried on the very message, so none is offered that would fail on it.
import {
  type CelInput,
  type CelValue,
  isCelError,
  isCelList,
  isCelMap,
  isCelUint,
} from "@bufbuild/cel";
import type { DescMessage } from "@bufbuild/protobuf";
import { isReflectMessage } from "@bufbuild/protobuf/reflect";
import { evaluate, parseExpression } from "../../../core/client/checks/expression.ts";
import { jsonOf } from "../../../core/client/checks/values.ts";
import { printableText } from "../../../core/codec/print/bytes.ts";
import type { ValueUses } from "../state.ts";
import type { Path } from "../value-at.ts";
import { accessText, stringLiteral } from "./access.ts";
import { type Held, heldAs, heldAt, OTHER, PATH, stepInto } from "./fields.ts";
import { numberIn } from "./number.ts";
import { qualify } from "./qualify.ts";

/** Past this, a value is checked by its size. */
const LONGEST_LITERAL = 400;
const IS_PATH = new RegExp(`^${PATH}$`);

export interface Subject {
  type: DescMessage;
  message: CelInput;
  /** How a check names this message: `response` or `responses[3]`. A sent one has no name. */
  nameInChecks?: string;
  /** The expression whose value is shown in place of the message. */
  part?: string;
}

interface Step {
  access: string;
  isIndex: boolean;
  /** The key, if another message may lack it. */
  key?: string;
}

function bytesLiteral(bytes: Uint8Array): string {
  const text = printableText(bytes);
  const escape = (byte: number): string => `\\x${byte.toString(16).padStart(2, "0")}`;
  // Bytes take no \u escape.
  if (text !== undefined && !stringLiteral(text).includes("\\u")) return `b${stringLiteral(text)}`;
  return `b"${Array.from(bytes, escape).join("")}"`;
}

/** None for what holds NaN, which equals nothing. A message is a map of the fields that are set. */
function literalOf(value: CelValue): string | undefined {
  if (typeof value === "string") return stringLiteral(value);
  if (value instanceof Uint8Array) return bytesLiteral(value);
  if (isCelUint(value)) return `${value.value}u`;
  if (typeof value === "number") {
    if (!Number.isFinite(value)) return Number.isNaN(value) ? undefined : `double("${value}")`;
    return /[.e]/.test(String(value)) ? String(value) : `${value}.0`;
  }
  if (isReflectMessage(value)) {
    const name = /^google\.protobuf\.(Timestamp|Duration)$/.exec(value.desc.typeName)?.[1];
    return name && `${name.toLowerCase()}(${jsonOf(value)})`;
  }
  if (!isCelList(value) && !isCelMap(value)) return jsonOf(value);
  const items = (isCelList(value) ? [...value].map((item) => [item]) : [...value]).map((parts) =>
    parts.map(literalOf),
  );
  if (items.flat().includes(undefined)) return undefined;
  const text = items.map((parts) => parts.join(": ")).join(", ");
  return isCelList(value) ? `[${text}]` : `{${text}}`;
}

type Claim = (path: string) => string;

/** What can be said of a value, the most exact first. */
function claimsOn(value: CelValue, held: Held): Claim[] {
  const isShort = jsonOf(value, LONGEST_LITERAL).length < LONGEST_LITERAL;
  const literal = isShort ? literalOf(value) : undefined;
  const claims: Claim[] = literal === undefined ? [] : [(path) => `${path} == ${literal}`];
  if (typeof value === "number" && !Number.isFinite(value))
    claims.push((path) =>
      Number.isNaN(value) ? `${path} != ${path}` : `${path} == ${Math.sign(value)}.0 / 0.0`,
    );
  if (held.kind === "message") claims.push((path) => `has(${path})`);
  if (typeof value === "string") claims.push((path) => `size(${path}) == ${[...value].length}`);
  if (value instanceof Uint8Array) claims.push((path) => `size(${path}) == ${value.length}`);
  if (isCelList(value) || isCelMap(value)) claims.push((path) => `size(${path}) == ${value.size}`);
  return claims;
}

/** Matches at any place in a list, and does not fail on a message that lacks a key. */
function anywhere(base: string, steps: Step[], claim: Claim, guarded: boolean, depth = 0): string {
  const [step, ...rest] = steps;
  if (!step) return claim(base);
  if (step.isIndex) {
    const name = ["x", "y", "z"][depth] ?? `x${depth}`;
    return `${base}.exists(${name}, ${anywhere(name, rest, claim, guarded, depth + 1)})`;
  }
  const inner = anywhere(base + step.access, rest, claim, guarded, depth);
  return guarded && step.key ? `${step.key} in ${base} && ${inner}` : inner;
}

/** JSON writes every map key as a string. CEL wants it in its own type. */
function spellingsOf(step: string | number, held: Held): Step[] {
  if (typeof step === "number") return [{ access: accessText(step), isIndex: true }];
  if (held.kind === "message") return [{ access: accessText(step), isIndex: false }];
  const typed = /^(-?\d+|true|false)$/.test(step) ? [step, `${step}u`] : [];
  return [
    { access: accessText(step), key: stringLiteral(step), isIndex: false },
    ...typed.map((key) => ({ access: `[${key}]`, key, isIndex: false })),
  ];
}

export async function usesOf(
  { type, message, nameInChecks, part }: Subject,
  path: Path,
  signal: AbortSignal,
): Promise<ValueUses> {
  async function run(text: string): Promise<CelValue | undefined> {
    try {
      const value = await evaluate(parseExpression(text).expr, { message }, { signal });
      return isCelError(value) ? undefined : value;
    } catch {
      return undefined;
    }
  }
  async function firstTrue<T>(
    candidates: T[],
    textOf: (candidate: T) => string,
  ): Promise<T | undefined> {
    for (const one of candidates) if ((await run(textOf(one))) === true) return one;
    return undefined;
  }
  function baseFrom(root: string): string {
    const base = part === undefined ? root : qualify(part, [type], root).trim();
    return IS_PATH.test(base) ? base : `(${base})`;
  }

  const base = baseFrom("message");
  const steps: Step[] = [];
  const from = (start: string, more = ""): string =>
    start + steps.map(({ access }) => access).join("") + more;
  let held = IS_PATH.test(base) ? heldAt(base, new Map([["message", heldAs(type)]])) : OTHER;
  let value = await run(base);
  for (const name of path) {
    value = undefined;
    for (const step of spellingsOf(name, held)) {
      if (value !== undefined) break;
      value = await run(from(base, step.access));
      if (value !== undefined) steps.push(step);
    }
    if (value === undefined) break;
    held = stepInto(held, name);
  }
  if (value === undefined)
    return { why: "Expressions cannot read a field that its type does not declare." };

  const column = from(base);
  const claim = await firstTrue(claimsOn(value, held), (one) => one(column));
  const filters = claim
    ? [true, false].map((guarded) => anywhere(base, steps, claim, guarded))
    : [];
  const filter = await firstTrue(filters, (text) => text);
  const inList = { column, filter, isNumber: Number.isFinite(numberIn(value)) };
  if (nameInChecks === undefined) return { ...inList, path: column };
  const capture = from(baseFrom(nameInChecks));
  return { ...inList, path: capture, capture, check: claim?.(capture) };
}
