import { type CelInput, isCelError } from "@bufbuild/cel";
import type { DescMessage } from "@bufbuild/protobuf";
import { messageOf, toReport } from "../../errors.ts";
import type { Types } from "../../schema/schema.ts";
import type { MetadataEntry, RequestSpec } from "../../settings.ts";
import { nearestNames } from "../../suggest.ts";
import type { Status } from "../../transport/call.ts";
import { statusName } from "../../transport/status.ts";
import type { CheckResult } from "../result.ts";
import { actualValues, type Bindings, evaluate } from "./expression.ts";
import { namesIn, parseExpression } from "./expression.ts";
import { celMessage, textOf } from "./values.ts";

export interface Checks extends Pick<RequestSpec, "expect" | "capture"> {
  /** Takes the secrets, and those just captured, out of a result. It sees each text uncut. */
  mask(results: CheckResult[], captured: Map<string, string>): CheckResult[];
}

/** A call that has ended with a status. */
export interface Reply {
  status: Status;
  headers: MetadataEntry[];
  trailers: MetadataEntry[];
  /** All of them where an expression reads `responses`. Otherwise the last is enough. */
  replies: Uint8Array[];
  /** None for a call without a schema. */
  type?: DescMessage;
  types: Types;
}

interface Subject {
  bindings: Bindings;
  fault?: string;
}

const NAMES = ["status", "statusMessage", "response", "responses", "headers", "trailers"];
const MUST_END_OK = 'status == "OK"';
const LONGEST_VALUE = 600;

/** Whether any of the expressions reads one of the names. */
export function reads(expressions: string[], ...names: string[]): boolean {
  return expressions.some((text) => {
    try {
      return namesIn(parseExpression(text).expr).some((name) => names.includes(name));
    } catch {
      return false;
    }
  });
}

function metadataValue(entries: MetadataEntry[]): Map<string, string> {
  const values = new Map<string, string>();
  for (const { name, value } of entries) {
    values.set(name, values.has(name) ? `${values.get(name)}, ${value}` : value);
  }
  return values;
}

async function messageValues({ replies, type, types }: Reply): Promise<CelInput[]> {
  if (type === undefined) return replies;
  const missing = new Set<string>();
  const convert = (): CelInput[] =>
    replies.map((bytes) => celMessage(type, bytes, { registry: types.registry, missing }));
  const values = convert();
  const fetched = await Promise.all([...missing].map((name) => types.fetchType(name)));
  return fetched.includes(true) ? convert() : values;
}

/** `fault` says why the messages are not among the bindings, if they could not be decoded. */
async function bind(reply: Reply, wantsMessages: boolean): Promise<Subject> {
  const bindings: Bindings = {
    status: statusName(reply.status.code),
    statusMessage: reply.status.message,
    headers: metadataValue(reply.headers),
    trailers: metadataValue(reply.trailers),
  };
  if (!wantsMessages) return { bindings };
  try {
    const responses = await messageValues(reply);
    const response = responses.at(-1);
    return { bindings: { ...bindings, responses, ...(response !== undefined && { response }) } };
  } catch (cause) {
    const fault = `The reply is not a valid ${reply.type?.typeName}: ${messageOf(cause)}.`;
    return { bindings, fault };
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

function check(text: string, subject: Subject, capture?: string): [CheckResult, string?] {
  const { bindings, fault } = subject;
  const result: CheckResult = { expression: text, capture, passed: false, actual: [] };
  if (fault && reads([text], "response", "responses")) return [{ ...result, error: fault }];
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

/** A check that fails on the status shows the server's message beside it. */
function withStatusMessage(result: CheckResult, { message }: Status): CheckResult {
  if (!message || !result.actual.some((part) => part.expression === "status")) return result;
  const others = result.actual.filter((part) => part.expression !== "statusMessage");
  const value = JSON.stringify(message);
  return { ...result, actual: [...others, { expression: "statusMessage", value }] };
}

function shortened(result: CheckResult): CheckResult {
  const actual = result.actual.map(({ expression, value }) => ({
    expression,
    value: value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}…` : value,
  }));
  return { ...result, actual };
}

/** Unless a check speaks of the status, one is added that wants it OK. */
export async function runChecks(
  checks: Checks,
  reply: Reply,
): Promise<{ checks: CheckResult[]; captured: Map<string, string> }> {
  const expect = (checks.expect ?? []).filter((text) => text.trim() !== "");
  const capture = Object.entries(checks.capture ?? {}).filter(
    ([name, text]) => name.trim() !== "" && text.trim() !== "",
  );
  const expressions = [...expect, ...capture.map(([, text]) => text)];
  const subject = await bind(reply, reads(expressions, "response", "responses"));
  if (!reads(expect, "status", "statusMessage")) expect.unshift(MUST_END_OK);
  const results = expect.map((text) => check(text, subject)[0]);
  const captured = new Map<string, string>();
  for (const [name, text] of capture) {
    const [result, value] = check(text, subject, name);
    if (value !== undefined) captured.set(name, value);
    results.push(result);
  }
  const told = results.map((result) => withStatusMessage(result, reply.status));
  return { checks: checks.mask(told, captured).map(shortened), captured };
}
