// Where `wirecall call` takes its body from.
import type { CallTarget } from "../../core/client/prepare.ts";
import { decodeText } from "../../core/text.ts";
import { sendsStream } from "../../core/transport/call.ts";
import { note } from "../output.ts";
import { openSource, readAll, type Source } from "../source.ts";
import { detectFormat, encodeText, type Messages, type Reading, readMessages } from "./body.ts";

const PATIENCE_MS = 1000;
const WAITING =
  "Waiting for the request's body on standard input. To send an empty one, add -d '{}'.";

export interface InputFlags {
  data?: string;
  in?: "json" | "text";
  edit?: boolean;
}

/** Undefined when there is no body at all. */
export type Input = { text: string } | { source: Source; implied: boolean } | undefined;

/** A pipe that nobody meant as the body, as under ssh or a CI runner, must not look like a hang. */
function announcingWait(source: Source): Source {
  return {
    ...source,
    async *chunks() {
      const timer = setTimeout(() => note(WAITING), PATIENCE_MS);
      try {
        for await (const chunk of source.chunks()) {
          clearTimeout(timer);
          yield chunk;
        }
      } finally {
        clearTimeout(timer);
      }
    },
  };
}

export function openInput({ data }: InputFlags): Input {
  if (data !== undefined && !data.startsWith("@")) return { text: data };
  const source = openSource(data?.slice(1) || "-");
  if (data !== undefined) return { source, implied: false };
  return source.isTerminal ? undefined : { source: announcingWait(source), implied: true };
}

async function* atLeastOne(messages: Messages): AsyncIterable<Uint8Array> {
  let isEmpty = true;
  for await (const message of messages) {
    isEmpty = false;
    yield message;
  }
  if (isEmpty) yield new Uint8Array();
}

async function textOf(input: Input): Promise<string> {
  if (!input || "text" in input) return input?.text ?? "";
  return decodeText(await readAll(input.source), input.source.name);
}

async function edited(target: CallTarget, input: Input, reading: Reading): Promise<Messages> {
  const { editBody } = await import("./edit.ts");
  const { exampleBody } = await import("../../core/codec/body/example.ts");
  const given = await textOf(input);
  const format = reading.format ?? detectFormat(given);
  const type = target.descriptor?.input;
  const text = given.trim()
    ? given
    : type
      ? exampleBody(type, { format, bytesAsText: true })
      : "{}";
  return editBody(text, format === "text" ? "txtpb" : "json", (result, file) =>
    encodeText(target, result, reading, file),
  );
}

export async function messagesOf(
  target: CallTarget,
  input: Input,
  flags: InputFlags,
  root: string | undefined,
): Promise<Messages> {
  const reading = { format: flags.in, root };
  if (flags.edit) return edited(target, input, reading);
  if (!input) return [new Uint8Array()];
  if ("text" in input) {
    return encodeText(target, input.text, reading).catch(async (error: unknown) => {
      throw (await import("./advice.ts")).withShellAdvice(error, input.text);
    });
  }
  if (input.source.isTerminal && target.descriptor) {
    const more = sendsStream(target.kind) ? "messages; Ctrl+D finishes" : "message";
    note(`Type the ${target.descriptor.input.typeName} ${more}.`, "dim");
  }
  const messages = await readMessages(target, input.source, reading);
  return input.implied && sendsStream(target.kind) ? atLeastOne(messages) : messages;
}
