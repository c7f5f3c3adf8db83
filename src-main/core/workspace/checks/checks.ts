import { type CelInput, isCelError } from "@bufbuild/cel";
import type { DescMessage } from "@bufbuild/protobuf";
import { messageOf, toReport, WirecallError } from "../../errors.ts";
import type { Types } from "../../schema/schema.ts";
import type { MetadataEntry, RequestSpec } from "../../settings.ts";
import { nearestNames } from "../../suggest.ts";
import type { Status } from "../../transport/call.ts";
import { statusName } from "../../transport/status.ts";
import {
  createMask,
  isSecretName,
  MASK,
  maskFields,
  secretValues,
} from "../variables/credentials.ts";
import { fillTemplate } from "../variables/template.ts";
import { type Actual, actualValues, type Bindings, evaluate } from "./expression.ts";
import { namesIn, parseExpression } from "./expression.ts";
import { celMessage, textOf } from "./values.ts";

/** A call that has ended. */
export interface Reply {
  status: Status;
  headers: MetadataEntry[];
  trailers: MetadataEntry[];
  /** All of them where `readsAllMessages` says so. Otherwise the last is enough. */
  messages: Uint8Array[];
  /** None for a call without a schema. */
  type?: DescMessage;
  types: Types;
}

export interface CheckResult {
  expression: string;
  /** The variable that it sets, for a capture. */
  capture?: string;
  passed: boolean;
  /** Why it has no result. */
  error?: string;
  actual: Actual[];
}

export interface Verdict {
  results: CheckResult[];
  captured: Map<string, string>;
}

/** `responses` is held in memory, decoded. */
export const MAX_CHECKED_MESSAGES = 100_000;
const NAMES = ["status", "statusMessage", "response", "responses", "headers", "trailers"];
const MUST_END_OK = 'status == "OK"';
const LONGEST_VALUE = 600;

function reads(expressions: string[], ...names: string[]): boolean {
  return expressions.some((text) => {
    try {
      return namesIn(parseExpression(text).expr).some((name) => names.includes(name));
    } catch {
      return false;
    }
  });
}

function expressionsOf(spec: RequestSpec): string[] {
  return [...(spec.expect ?? []), ...Object.values(spec.capture ?? {})];
}

export function readsAllMessages(spec: RequestSpec): boolean {
  return reads(expressionsOf(spec), "responses");
}

/** Why an expression, as it is saved, is not valid CEL. */
export async function syntaxFault(text: string): Promise<string | null> {
  const filled = await fillTemplate(text, "cel", ({ start, end }) =>
    Promise.resolve("v".repeat(end - start)),
  );
  try {
    if (filled.trim() !== "") parseExpression(filled);
    return null;
  } catch (error) {
    const { message, fix } = toReport(error);
    return fix ? `${message} ${fix}` : message;
  }
}

export function tooManyMessages(): WirecallError {
  const limit = MAX_CHECKED_MESSAGES.toLocaleString("en-US");
  return new WirecallError("limit", `Checks read at most ${limit} messages in "responses".`, {
    fix: "End the stream sooner with `until`.",
  });
}

/** A capture that failed loses its old value, so that no later request goes out with a stale one. */
export function applyCaptures(
  values: Map<string, string>,
  spec: RequestSpec,
  { captured }: Verdict,
): void {
  for (const name of Object.keys(spec.capture ?? {})) {
    const value = captured.get(name);
    if (value === undefined) values.delete(name);
    else values.set(name, value);
  }
}

function metadataValue(entries: MetadataEntry[]): Map<string, string> {
  const values = new Map<string, string>();
  for (const { name, value } of entries) {
    values.set(name, values.has(name) ? `${values.get(name)}, ${value}` : value);
  }
  return values;
}

async function messageValues(messages: Uint8Array[], { type, types }: Reply): Promise<CelInput[]> {
  if (messages.length > MAX_CHECKED_MESSAGES) throw tooManyMessages();
  if (type === undefined) return messages;
  const missing = new Set<string>();
  const convert = (): CelInput[] =>
    messages.map((bytes) => celMessage(type, bytes, { registry: types.registry, missing }));
  try {
    const values = convert();
    const fetched = await Promise.all([...missing].map((name) => types.fetchType(name)));
    return fetched.includes(true) ? convert() : values;
  } catch (cause) {
    const message = `The reply is not a valid ${type.typeName}: ${messageOf(cause)}.`;
    throw new WirecallError("reply", message, { cause });
  }
}

function explain(error: string, names: string[], bindings: Bindings): string {
  if (names.includes("response") && !("response" in bindings)) return "No message arrived.";
  for (const name of error.includes("unresolved") ? names : []) {
    const [near] = NAMES.includes(name) ? [] : nearestNames(name, NAMES);
    if (near) return `"${name}" is unknown. Did you mean "${near}"?`;
  }
  if (error.includes("unresolved")) return `It uses a name other than ${NAMES.join(", ")}.`;
  return `${error.charAt(0).toUpperCase()}${error.slice(1)}.`;
}

function check(text: string, bindings: Bindings, capture?: string): [CheckResult, string?] {
  const result: CheckResult = { expression: text, capture, passed: false, actual: [] };
  try {
    const parsed = parseExpression(text);
    const value = evaluate(parsed.expr, bindings);
    if (isCelError(value)) result.error = explain(value.message, namesIn(parsed.expr), bindings);
    else if (capture !== undefined) return [{ ...result, passed: true }, textOf(value)];
    else if (value === true) return [{ ...result, passed: true }];
    else if (value !== false) result.error = "It must come to true or false.";
    result.actual = actualValues(parsed, bindings);
  } catch (error) {
    const { message, fix } = toReport(error);
    result.error = fix ? `${message} ${fix}` : message;
  }
  return [result];
}

/** Judges a reply. The secrets, and those that it captures, are masked in all that is shown. */
export async function runChecks(
  spec: RequestSpec,
  reply: Reply,
  secrets: string[],
): Promise<Verdict> {
  const wanted = readsAllMessages(spec) ? 0 : -1;
  const responses = await messageValues(reply.messages.slice(wanted), reply);
  const last = responses.at(-1);
  const bindings: Bindings = {
    status: statusName(reply.status.code),
    statusMessage: reply.status.message,
    headers: metadataValue(reply.headers),
    trailers: metadataValue(reply.trailers),
    responses,
    ...(last === undefined ? {} : { response: last }),
  };
  const expect = (spec.expect ?? []).filter((text) => text.trim() !== "");
  const results = expect.map((text) => check(text, bindings)[0]);
  if (!reads(expect, "status", "statusMessage")) results.unshift(check(MUST_END_OK, bindings)[0]);
  const captured = new Map<string, string>();
  for (const [name, text] of Object.entries(spec.capture ?? {})) {
    if (name.trim() === "" || text.trim() === "") continue;
    const [result, value] = check(text, bindings, name);
    if (value !== undefined) captured.set(name, value);
    results.push(result);
  }
  const hide = createMask([...secrets, ...secretValues(captured)]);
  const mask = (text: string): string => maskFields(hide(text), () => MASK);
  for (const result of results) {
    if (reply.status.message && result.actual.some((part) => part.expression === "status")) {
      result.actual = result.actual.filter((part) => part.expression !== "statusMessage");
      result.actual.push({
        expression: "statusMessage",
        value: JSON.stringify(reply.status.message),
      });
    }
    result.expression = mask(result.expression);
    result.error &&= mask(result.error);
    result.actual = result.actual.map(({ expression, value }) => {
      const shown =
        isSecretName(expression) && value.length > 2 && value.startsWith('"')
          ? `"${MASK}"`
          : mask(value);
      const short = shown.length > LONGEST_VALUE ? `${shown.slice(0, LONGEST_VALUE)}…` : shown;
      return { expression: mask(expression), value: short };
    });
  }
  return { results, captured };
}
