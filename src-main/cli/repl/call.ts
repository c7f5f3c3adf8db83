import type { DescMessage } from "@bufbuild/protobuf";
import { invoke } from "../../core/client/invoke.ts";
import type { CallTarget } from "../../core/client/prepare.ts";
import { type CallResult, statusOrThrow } from "../../core/client/result.ts";
import type { BytesFormat } from "../../core/codec/print/bytes.ts";
import { type ErrorReport, sentencesOf, WirecallError } from "../../core/errors.ts";
import type { MetadataEntry } from "../../core/settings.ts";
import { receivesStream, sendsStream } from "../../core/transport/call.ts";
import { STATUS, statusName } from "../../core/transport/status.ts";
import { bodyFileReader } from "../../core/workspace/body-files.ts";
import type { Messages } from "../call/body.ts";
import { showing, type View } from "../call/show.ts";
import { createView } from "../call/views.ts";
import { exitCodeOfStatus } from "../failure.ts";
import { note, print, warn, write } from "../output.ts";
import { findMethodIn } from "../selection.ts";
import { formatEntry, printStatus } from "../status.ts";
import type { Asker } from "./asker.ts";
import type { BytesMode } from "./bytes.ts";
import { askMessage } from "./fields.ts";
import { clientOf, inSchema, type Session } from "./session.ts";

export interface CallOptions {
  digManually?: boolean;
  enrich?: boolean;
  repeat?: boolean;
  emitDefaults?: boolean;
  bytes?: BytesFormat;
  bytesAsBase64?: boolean;
  bytesAsQuotedLiterals?: boolean;
  bytesFromFile?: boolean;
}

function bytesMode(options: CallOptions): BytesMode {
  if (options.bytesFromFile) return "file";
  if (options.bytesAsQuotedLiterals) return "literal";
  return options.bytesAsBase64 ? "base64" : "either";
}

const section = (metadata: MetadataEntry[]): string =>
  metadata.length > 0 ? `${metadata.map(formatEntry).join("\n")}\n\n` : "";

function viewOf(session: Session, target: CallTarget, options: CallOptions): View {
  const { console } = session;
  const { emitDefaults, bytes = session.bytes } = options;
  const view = createView(target, { out: "json", emitDefaults, bytes });
  const gap = options.enrich || receivesStream(target.kind) ? "\n" : "";
  const writeAbove = (text: string): Promise<void> => console.above(() => write(text));
  return {
    printer: view.printer,
    frame: (text, index, bytes) => view.frame(text, index, bytes) + gap,
    write: writeAbove,
    headers: (metadata) => (options.enrich ? writeAbove(section(metadata)) : undefined),
  };
}

function encode(target: CallTarget, json: string): Promise<Uint8Array[]> {
  const onWarning = (warning: ErrorReport): void => warn(sentencesOf(warning));
  return target.encode(json, { onWarning, readFile: bodyFileReader({}) });
}

/** Asks for one message after another, each as the call is ready for it. */
async function* askStream(
  asker: Asker,
  target: CallTarget,
  type: DescMessage,
  sent: Uint8Array[],
): AsyncIterable<Uint8Array> {
  for (;;) {
    const json = await askMessage(asker, type, true);
    if (json === undefined) return;
    const [message = new Uint8Array()] = await encode(target, json);
    sent.push(message);
    yield message;
  }
}

async function messagesFor(
  session: Session,
  target: CallTarget,
  asker: Asker,
  repeat: boolean,
): Promise<Messages> {
  const type = target.descriptor?.input;
  const earlier = session.sent.get(target.method);
  if (repeat && earlier) return earlier;
  if (repeat || !type) {
    throw new WirecallError("usage", `${target.method} has no earlier call to repeat.`);
  }
  const sent: Uint8Array[] = [];
  if (!sendsStream(target.kind)) {
    const json = await askMessage(asker, type, false);
    if (json === undefined) throw new WirecallError("cancelled", "Nothing was sent.");
    sent.push(...(await encode(target, json)));
  }
  session.sent.set(target.method, sent);
  return sendsStream(target.kind) ? askStream(asker, target, type, sent) : sent;
}

async function printOutcome(result: CallResult, enrich: boolean): Promise<void> {
  const outcome = statusOrThrow(result);
  if (enrich) {
    const { code, message } = outcome.status;
    const ending = `code: ${statusName(code)}\nnumber: ${code}\nmessage: ${JSON.stringify(message)}`;
    await print(section(result.trailers) + ending);
  }
  if (!result.passed) printStatus(outcome);
}

/** Returns the exit code that `wirecall call` would have. */
export async function callMethod(
  session: Session,
  name: string,
  options: CallOptions,
): Promise<number> {
  const { console } = session;
  const client = clientOf(session);
  const target = await inSchema(session, (schema) =>
    findMethodIn(client, schema, name, session.selection),
  );
  const over = new AbortController();
  const asker: Asker = {
    console,
    types: target.types,
    bytes: bytesMode(options),
    digManually: options.digManually ?? false,
    signal: over.signal,
  };
  const messages = await messagesFor(session, target, asker, options.repeat ?? false);
  session.lastMethod = target.method;
  return console.cancellable(async (signal) => {
    const observer = showing(viewOf(session, target, options));
    const result = await invoke(client, target, { messages, signal, ...observer });
    // A server may end the call while a question is open, which must close before more is shown.
    over.abort();
    await new Promise(setImmediate);
    const { code } = statusOrThrow(result).status;
    if (signal.aborted && code === STATUS.CANCELLED) note("Cancelled.");
    else await printOutcome(result, options.enrich ?? false);
    return exitCodeOfStatus(code);
  });
}
