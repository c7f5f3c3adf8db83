import { unlessAborted } from "../../core/abort.ts";
import { invoke } from "../../core/client/invoke.ts";
import type { Client } from "../../core/client/pool.ts";
import type { CallTarget } from "../../core/client/prepare.ts";
import type { CallResult, StatusOutcome } from "../../core/client/result.ts";
import { createPrinter } from "../../core/codec/print/message.ts";
import { warnOfOddities } from "../../core/codec/print/oddities.ts";
import { detailOf, type ErrorCode, toReport, WirecallError } from "../../core/errors.ts";
import { printProto } from "../../core/schema/print/proto.ts";
import type { Schema } from "../../core/schema/schema.ts";
import type { MetadataEntry } from "../../core/settings.ts";
import { STATUS } from "../../core/transport/status.ts";
import type { GrpcurlCommand } from "../../core/workspace/commands/grpcurl.ts";
import { encodeText, type Messages, readMessages } from "../call/body.ts";
import { showing, type View } from "../call/show.ts";
import { RECORD_SEPARATOR } from "../call/views.ts";
import { exitCodeOfStatus } from "../failure.ts";
import { interruptSignal } from "../interrupt.ts";
import { note, print, warn, write } from "../output.ts";
import { openSource } from "../source.ts";
import { formatEntry } from "../status.ts";
import { formattedStatus, plainStatus } from "./status.ts";

const STATUS_OF_FAILURE: Partial<Record<ErrorCode, number>> = {
  connection: STATUS.UNAVAILABLE,
  limit: STATUS.RESOURCE_EXHAUSTED,
  reply: STATUS.INTERNAL,
};

const formatOf = ({ request }: GrpcurlCommand): "json" | "text" =>
  request.bodyFormat === "text" ? "text" : "json";

function printMetadata(title: string, metadata: MetadataEntry[]): Promise<void> {
  const sorted = metadata.toSorted((a, b) => Number(a.name > b.name) - Number(a.name < b.name));
  return print(`\n${title}:\n${sorted.map(formatEntry).join("\n") || "(empty)"}`);
}

function createView({ descriptor, types }: CallTarget, command: GrpcurlCommand): View {
  const { verbosity, emitDefaults } = command;
  const format = formatOf(command);
  const options = { format, emitDefaults: emitDefaults && format === "json", nullMessages: true };
  const onOddity = warnOfOddities((text) => warn(text));
  const printer = createPrinter(descriptor?.output, types, { ...options, onOddity });
  if (verbosity === 0) {
    const separator = format === "text" ? RECORD_SEPARATOR : "";
    return { printer, write, frame: (text, index) => `${index > 0 ? separator : ""}${text}\n` };
  }
  return {
    printer,
    write,
    frame(text, _, bytes) {
      const size = verbosity > 1 ? `\nEstimated response size: ${bytes.length} bytes\n` : "";
      return `${size}\nResponse contents:\n${text}\n`;
    },
    headers: (metadata) => printMetadata("Response headers received", metadata),
  };
}

/** A fault in the body, in grpcurl's words where it has any. */
function requestError(error: unknown): unknown {
  if (!(error instanceof WirecallError) || error.code !== "body") return error;
  const { line, column } = error.place ?? {};
  const unknown = detailOf(error, "body")?.unknownField;
  const where = line === undefined ? "" : `line ${line}, column ${column}: `;
  const what = unknown
    ? `message type ${unknown.type} has no known field named ${unknown.name}`
    : where + error.message;
  const fix = unknown && unknown.suggestion === undefined ? undefined : error.fix;
  return new WirecallError("body", `error getting request data: ${what}`, { fix });
}

function readBody(target: CallTarget, command: GrpcurlCommand): Promise<Messages> {
  const reading = { format: formatOf(command), ignoreUnknown: command.allowUnknownFields };
  return command.bodyFile === undefined
    ? encodeText(target, command.request.body ?? "", reading)
    : readMessages(target, openSource(command.bodyFile), reading);
}

async function printEnding({ trailers, sent, received }: CallResult): Promise<void> {
  const count = (number: number, noun: string): string =>
    `${number} ${noun}${number === 1 ? "" : "s"}`;
  await printMetadata("Response trailers received", trailers);
  await print(`Sent ${count(sent, "request")} and received ${count(received, "response")}`);
}

/** Go's client ends a call that has begun with a status, where Wirecall's has a failure. */
function endingAsGo({ outcome, started }: CallResult): StatusOutcome {
  if (outcome.type === "status") return outcome;
  const { error } = outcome;
  const { code, message } = toReport(error);
  const named = detailOf(error, "reply")?.status ?? detailOf(error, "connection")?.problem?.status;
  const status = named ?? STATUS_OF_FAILURE[code];
  if (!started || status === undefined) throw requestError(error);
  return { type: "status", status: { code: status, message }, details: [] };
}

async function send(
  client: Client,
  target: CallTarget,
  command: GrpcurlCommand,
): Promise<CallResult> {
  const signal = interruptSignal();
  const messages = await unlessAborted(readBody(target, command), signal).catch(
    (error: unknown) => {
      throw requestError(error);
    },
  );
  return invoke(client, target, { messages, signal, ...showing(createView(target, command)) });
}

export async function invokeMethod(
  client: Client,
  schema: Schema,
  target: CallTarget,
  command: GrpcurlCommand,
): Promise<void> {
  if (command.verbosity > 0 && target.descriptor) {
    const method = printProto(target.descriptor, schema, { style: "grpcurl" });
    await print(`\nResolved method descriptor:\n${method}`);
    await printMetadata("Request metadata to send", await client.metadata(interruptSignal()));
  }
  const started = performance.now();
  const result = await send(client, target, command);
  const outcome = endingAsGo(result);
  if (command.verbosity > 0) await printEnding(result);
  if (command.verbosity > 1) {
    const now = performance.now();
    await print(`Timing Data: ${now.toFixed(3)}ms\n  InvokeRPC: ${(now - started).toFixed(3)}ms`);
  }
  process.exitCode = exitCodeOfStatus(outcome.status.code);
  if (result.passed) return;
  const status = command.formatError
    ? formattedStatus(outcome, result.trailers, schema, formatOf(command))
    : plainStatus(outcome);
  note(await status);
}
