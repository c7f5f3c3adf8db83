import type { DescMethod } from "@bufbuild/protobuf";
import { unlessAborted } from "../../core/abort.ts";
import { invoke } from "../../core/client/invoke.ts";
import type { Client } from "../../core/client/pool.ts";
import type { CallTarget } from "../../core/client/prepare.ts";
import { warnOfOddities } from "../../core/codec/print/oddities.ts";
import type { MetadataEntry } from "../../core/settings.ts";
import { plural } from "../../core/text.ts";
import { receivesStream } from "../../core/transport/call.ts";
import type { GrpcurlCommand } from "../../core/workspace/commands/grpcurl.ts";
import { showing, type View } from "../call/show.ts";
import { RECORD_SEPARATOR } from "../call/views.ts";
import { interruptSignal } from "../interrupt.ts";
import { print, warn, write } from "../output.ts";
import { endingAsGo } from "./ending.ts";
import { declarationText } from "./format/declarations.ts";
import { createFormatter } from "./format/formatter.ts";
import { printMetadata, received } from "./headers.ts";
import { formatOf, readBody, requestError } from "./request.ts";
import { reportStatus } from "./status.ts";

type Target = CallTarget & { descriptor: DescMethod };

function createView({ descriptor, types }: Target, command: GrpcurlCommand): View {
  const { verbosity, emitDefaults } = command;
  const format = formatOf(command);
  const onOddity = warnOfOddities((text) => warn(text));
  const printer = createFormatter(descriptor.output, types, { format, emitDefaults, onOddity });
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
  };
}

const counted = (count: number, noun: string): string => plural(count, noun).replaceAll(",", "");

export async function invokeMethod(
  client: Client,
  target: Target,
  command: GrpcurlCommand,
): Promise<void> {
  const signal = interruptSignal();
  const isVerbose = command.verbosity > 0;
  if (isVerbose) {
    await print(
      `\nResolved method descriptor:\n${declarationText(target.descriptor, target.types.registry)}`,
    );
    const added = (await client.metadata(signal)).slice(client.settings.metadata?.length);
    await printMetadata("Request metadata to send", [
      ...(command.request.metadata ?? []),
      ...added,
    ]);
  }
  const began = performance.now();
  const body = await unlessAborted(readBody(target, command), signal).catch((error: unknown) => {
    throw requestError(error);
  });

  const isStream = receivesStream(target.kind);
  const view = createView(target, command);
  // A method's one reply is shown only once the call has ended well.
  let held = "";
  const { onReplies } = showing(
    isStream ? view : { ...view, write: (text) => void (held += text) },
  );
  let headersShown = !isVerbose;
  async function onHeaders(metadata: MetadataEntry[]): Promise<void> {
    if (headersShown) return;
    headersShown = true;
    await printMetadata("Response headers received", received(metadata));
  }
  const observer = { onReplies, onHeaders: isStream ? onHeaders : undefined };
  const result = await invoke(client, target, { messages: body.messages, signal, ...observer });
  const outcome = endingAsGo(result, target.kind);
  await onHeaders(result.headers);
  if (held && result.passed) await write(held);
  if (isVerbose) {
    await printMetadata("Response trailers received", received(result.trailers));
    const replies = counted(isStream || result.passed ? result.received : 0, "response");
    await print(`Sent ${counted(body.count(), "request")} and received ${replies}`);
  }
  if (!result.passed) return reportStatus(outcome.status, result.trailers, target.types, command);
  if (command.verbosity < 2) return;
  const now = performance.now();
  await print(`Timing Data: ${now.toFixed(3)}ms\n  InvokeRPC: ${(now - began).toFixed(3)}ms`);
}
