// A grpcurl command's body, as the messages to send.
import type { CallTarget } from "../../core/client/prepare.ts";
import { parseText, RECORD_SEPARATOR } from "../../core/codec/body/syntax/text.ts";
import { type ErrorReport, WirecallError } from "../../core/errors.ts";
import { sendsStream } from "../../core/transport/call.ts";
import type { GrpcurlCommand } from "../../core/workspace/commands/grpcurl.ts";
import { encodeText, type Messages, readMessages } from "../call/body.ts";
import { openSource } from "../source.ts";
import { asProtoJson } from "./format/request.ts";

export interface Body {
  messages: Messages;
  /** How many were written. No text at all is sent as an empty message, and counts as none. */
  count(): number;
}

export const formatOf = ({ request }: GrpcurlCommand): "json" | "text" =>
  request.bodyFormat === "text" ? "text" : "json";

/** A fault in the body, after grpcurl's opening words. */
export function requestError(error: unknown): unknown {
  if (!(error instanceof WirecallError) || error.code !== "body") return error;
  const { line, column } = error.place ?? {};
  const where = line === undefined ? "" : `line ${line}, column ${column}: `;
  return new WirecallError("body", `error getting request data: ${where}${error.message}`, {
    fix: error.fix,
  });
}

export async function readBody(target: CallTarget, command: GrpcurlCommand): Promise<Body> {
  const format = formatOf(command);
  const type = target.descriptor?.input;
  let count = 0;

  const encode: CallTarget["encode"] = async (text, options) => {
    if (format === "text" || !type) {
      count += Math.max(parseText(text).roots.length, 1);
      return target.encode(text, options);
    }
    const messages = await asProtoJson(type, text, target.types, command.allowUnknownFields);
    count += messages.length;
    // A place in the rewritten text would mislead, and so would a fix that grpcurl's JSON lacks.
    const onWarning = ({ code, message, fix }: ErrorReport): void =>
      options?.onWarning?.({ code, message, fix: fix && `${fix} That takes "wirecall call".` });
    return target
      .encode(messages.join("\n"), { format, onWarning, bareTypeNames: true })
      .catch((error: unknown) => {
        throw error instanceof WirecallError
          ? new WirecallError(error.code, error.message, { fix: error.fix })
          : error;
      });
  };

  const reading = { ...target, encode };
  const {
    bodyFile,
    request: { body = "" },
  } = command;
  // In text format, whatever follows the last separator is a message too, even nothing.
  const text = format === "text" && sendsStream(target.kind) ? body + RECORD_SEPARATOR : body;
  const messages = await (bodyFile === undefined
    ? encodeText(reading, text, { format })
    : readMessages(reading, openSource(bodyFile), { format }));
  return { messages, count: () => count };
}
