import type { DescMethod } from "@bufbuild/protobuf";
import type { Body } from "../../core/codec/body/assist/body.ts";
import { builtinInstead } from "../../core/schema/load.ts";
import { checkBody, type Verdict } from "../../core/codec/body/assist/check.ts";
import { encodeBody } from "../../core/codec/body/encode.ts";
import { fillIn } from "../../core/codec/body/fill-in.ts";
import { formatBody } from "../../core/codec/body/syntax/format.ts";
import { parseBody } from "../../core/codec/body/syntax/parse.ts";
import type { Fault, Language } from "../../core/codec/body/syntax/tree.ts";
import { createPrinter } from "../../core/codec/print/message.ts";
import { encodeRawBody } from "../../core/codec/wire/raw-body.ts";
import { toReport, WirecallError } from "../../core/errors.ts";
import { kindOf } from "../../core/schema/schema.ts";
import { placeAt } from "../../core/text.ts";
import { sendsStream } from "../../core/transport/call.ts";
import { bodyFileChecker } from "../../core/workspace/body-files.ts";
import { findVariables } from "../../core/workspace/variables/template.ts";
import type { EngineContext } from "../context.ts";
import { inBackground, type TabRequest } from "../request.ts";
import { fillKnown, type KnownVariable } from "./variables.ts";

export function languageOf({ spec }: TabRequest): Language {
  return spec.bodyFormat === "text" ? "text" : "json";
}

/** A request's body, joined to its method's type. */
export async function bodyOf(
  context: EngineContext,
  request: TabRequest,
  signal: AbortSignal,
): Promise<Body & { method: DescMethod }> {
  const client = await context.client(request);
  const name = (client.settings as TabRequest["spec"]).method?.trim();
  if (!name) throw new WirecallError("usage", "No method is chosen.", { fix: "Choose a method." });
  const schema = await client.schema(inBackground(request, signal)).catch(builtinInstead);
  const method = await schema.method(name);
  const [text, language] = [request.spec.body ?? "", languageOf(request)];
  const variables = context.restricted ? [] : findVariables(text, language);
  return {
    text,
    language,
    method,
    type: method.input,
    stream: sendsStream(kindOf(method)),
    schema,
    variables,
  };
}

function rawFaults(text: string): Fault[] {
  try {
    encodeRawBody(text);
    return [];
  } catch (error) {
    const { message, fix, place } = toReport(error);
    const before = text.split("\n").slice(0, (place?.line ?? 1) - 1);
    const start = before.reduce((sum, line) => sum + line.length + 1, (place?.column ?? 1) - 1);
    return [{ start, end: start + 1, level: "error", message, fix }];
  }
}

/** With `syntaxOnly`, for a body that has no schema yet, nothing is loaded. */
export async function checkRequest(
  context: EngineContext,
  {
    request,
    variables,
    syntaxOnly,
  }: { request: TabRequest; variables?: KnownVariable[]; syntaxOnly?: boolean },
  signal: AbortSignal,
): Promise<Verdict> {
  const typed = request.spec.body ?? "";
  const language = languageOf(request);
  const filled = context.restricted ? undefined : fillKnown(typed, language, variables);
  const { text, open } = filled ?? { text: typed, open: [] };
  const unplaced = (faults: Fault[]): Verdict => ({
    faults: faults.map((fault) => ({ ...fault, path: [] })),
    decoded: [],
    messageCount: 0,
  });

  let verdict: Verdict;
  if (request.spec.bodyFormat === "raw") verdict = unplaced(open.length > 0 ? [] : rawFaults(text));
  else if (syntaxOnly) verdict = unplaced(parseBody(text, language, open).faults);
  else {
    const body = { ...(await bodyOf(context, request, signal)), text, variables: open };
    const rules = { root: request.origin?.workspace, filled: filled?.swapped };
    verdict = await checkBody(body, context.restricted ? undefined : bodyFileChecker(rules));
  }
  if (filled === undefined) return verdict;
  return {
    ...verdict,
    decoded: verdict.decoded.map((one) => filled.moved(one)),
    faults: [
      ...unplaced(filled.faults).faults,
      ...verdict.faults.map((fault) => filled.restore(fault)),
    ],
  };
}

export function fillInBody(body: Body): string {
  const { text, language, variables } = body;
  const [fault] = parseBody(text, language, variables).faults;
  if (!fault) return fillIn(body, (now) => findVariables(now, language));
  throw new WirecallError("body", fault.message, {
    fix: "Correct that first, or clear the body.",
    place: placeAt(text, fault.start),
  });
}

/** The body in another language. Refuses if anything that was typed would be lost. */
export async function convertBody(body: Body, to: Language): Promise<string> {
  const { text, language, type, stream, schema, variables } = body;
  if (variables.length > 0 || parseBody(text, language).comments.length > 0) {
    throw new WirecallError("body", "It has comments or variables, which would be lost.");
  }
  const refuse = (message: string): never => {
    throw new WirecallError("body", message);
  };
  const messages = await encodeBody(type, text, schema, {
    format: language,
    stream,
    readFile: () => Promise.reject(new Error("It names a file, which text format cannot.")),
    onWarning: ({ message }) => refuse(message),
  });
  const printer = createPrinter(type, schema, { format: to, bytes: "text" });
  const printed: string[] = [];
  for (const message of messages) printed.push(await printer.print(message));
  const joined =
    printed.join(to === "text" ? "\n---\n" : "\n") +
    (to === "text" && stream && printed.at(-1) === "" ? "---" : "");
  // Bytes that one language can say and the other cannot, such as a time out of range, show here.
  await encodeBody(type, joined, schema, { format: to, stream });
  return formatBody(joined, parseBody(joined, to), to);
}
