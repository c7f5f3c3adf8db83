import { unlessAborted } from "../../core/abort.ts";
import type { Client } from "../../core/client/pool.ts";
import type { CallTarget } from "../../core/client/prepare.ts";
import { createPrinter } from "../../core/codec/print/message.ts";
import { type ErrorCode, toReport, WirecallError } from "../../core/errors.ts";
import { printProto } from "../../core/schema/print/proto.ts";
import type { Schema } from "../../core/schema/schema.ts";
import type { MetadataEntry } from "../../core/settings.ts";
import type { CallEvent } from "../../core/transport/call.ts";
import { STATUS } from "../../core/transport/status.ts";
import type { GrpcurlCommand } from "../../core/workspace/commands/grpcurl.ts";
import { encodeText, type Messages, readMessages } from "../call/body.ts";
import { follow, type Outcome, type View } from "../call/follow.ts";
import { RECORD_SEPARATOR } from "../call/views.ts";
import { exitCodeOfStatus } from "../failure.ts";
import { interruptSignal } from "../interrupt.ts";
import { note, print, write } from "../output.ts";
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
  const printer = createPrinter(descriptor?.output, types, options);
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
  const [, type, field] = /^(\S+) has no field "(.*)"\.$/.exec(error.message) ?? [];
  const where = line === undefined ? "" : `line ${line}, column ${column}: `;
  const what = type
    ? `message type ${type} has no known field named ${field}`
    : where + error.message;
  const fix = type && !error.fix?.startsWith("Did you mean") ? undefined : error.fix;
  return new WirecallError("body", `error getting request data: ${what}`, { fix });
}

function readBody(target: CallTarget, command: GrpcurlCommand): Promise<Messages> {
  const reading = { format: formatOf(command), ignoreUnknown: command.allowUnknownFields };
  return command.bodyFile === undefined
    ? encodeText(target, command.request.body ?? "", reading)
    : readMessages(target, openSource(command.bodyFile), reading);
}

async function printEnding({ trailers, sent, received }: Outcome): Promise<void> {
  const count = (number: number, noun: string): string =>
    `${number} ${noun}${number === 1 ? "" : "s"}`;
  await printMetadata("Response trailers received", trailers);
  await print(`Sent ${count(sent, "request")} and received ${count(received, "response")}`);
}

/** Go's client ends a call that has begun with a status, where Wirecall's throws. */
async function* endingAsGo(events: AsyncIterable<CallEvent>): AsyncIterable<CallEvent> {
  let hasBegun = false;
  try {
    for await (const event of events) {
      hasBegun = true;
      yield event;
    }
  } catch (error) {
    const { code, message } = toReport(error);
    const status = STATUS_OF_FAILURE[code];
    if (!hasBegun || status === undefined) throw error;
    yield { type: "end", status: { code: status, message }, trailers: [] };
  }
}

async function send(client: Client, target: CallTarget, command: GrpcurlCommand): Promise<Outcome> {
  const signal = interruptSignal();
  try {
    const messages = await unlessAborted(readBody(target, command), signal);
    const events = client.call({ method: target.method, kind: target.kind, messages }, signal);
    return await follow(endingAsGo(events), createView(target, command));
  } catch (error) {
    throw requestError(error);
  }
}

export async function invoke(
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
  const outcome = await send(client, target, command);
  if (command.verbosity > 0) await printEnding(outcome);
  if (command.verbosity > 1) {
    const now = performance.now();
    await print(`Timing Data: ${now.toFixed(3)}ms\n  InvokeRPC: ${(now - started).toFixed(3)}ms`);
  }
  process.exitCode = exitCodeOfStatus(outcome.status.code);
  if (outcome.status.code === STATUS.OK) return;
  const status = command.formatError
    ? formattedStatus(outcome, schema, formatOf(command))
    : plainStatus(outcome, schema);
  note(await status);
}
