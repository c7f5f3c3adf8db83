import type { Command } from "commander";
import type { BodyShape } from "../../core/codec/captured/content-type.ts";
import { describeFault, messageDecoder, noteOf } from "../../core/codec/captured/decode.ts";
import { type Body, type Frame, payloadOf, readFrames } from "../../core/codec/captured/frames.ts";
import type { Naming } from "../../core/codec/captured/naming.ts";
import { guessContentType, textKindOf } from "../../core/codec/captured/sniff.ts";
import { readTrailers } from "../../core/codec/captured/trailers.ts";
import type { BytesFormat } from "../../core/codec/print/bytes.ts";
import { WirecallError } from "../../core/errors.ts";
import { plural } from "../../core/text.ts";
import { bytesOption } from "../bytes-option.ts";
import {
  addCapturedFlags,
  bytesInText,
  byteTextOf,
  type CapturedFlags,
  namingFromFlags,
  readInput,
  shapeFromFlags,
} from "../captured.ts";
import { paintJson } from "../colour.ts";
import { EXIT, printError } from "../failure.ts";
import { addExamples } from "../help.ts";
import { note, warn, write } from "../output.ts";
import { safeLine, safeText } from "../safe-text.ts";
import { formatEntry } from "../status.ts";

type Flags = CapturedFlags & { emitDefaults?: boolean; bytes?: BytesFormat };

const FLUSH_CHARS = 64 * 1024;
const MOST_TOLD = 20;

/** What the bytes more likely are, for a body that did not read as it was declared. */
function adviceFor(bytes: Uint8Array, { framing }: BodyShape, flags: Flags): string | undefined {
  const guess = guessContentType(bytes);
  const kind = byteTextOf(flags) ? undefined : textKindOf(bytes);
  if (guess && !guess.startsWith(`application/${framing}+`) && guess !== `application/${framing}`) {
    return `It looks like frames. Try --content-type ${guess}.`;
  }
  if (kind && framing !== "grpc-web-text") return `It looks like text. Try --${kind}.`;
  return guess || framing === "plain"
    ? undefined
    : "It seems to have no frames. Try it with no --content-type.";
}

async function tellTrailers(body: Body, frame: Frame, { types }: Naming): Promise<void> {
  const { entries, details } = await readTrailers(payloadOf(body, frame), body.framing, types);
  for (const entry of entries) note(formatEntry(entry));
  for (const { type, json } of details) note(`${safeLine(type)} ${json}`);
}

/** Prints all that can be read, and returns the number of faults. */
async function printBody(
  body: Body,
  shape: BodyShape,
  naming: Naming,
  { emitDefaults, bytes }: Flags,
): Promise<number> {
  const decode = messageDecoder(shape, naming, { emitDefaults, bytes });
  let pending = "";
  let [messages, notes, faults] = [0, 0, 0];
  for (const frame of body.frames) {
    const message = frame.kind === "message" ? await decode(body, frame) : undefined;
    const fault = message?.fault ?? frame.fault;
    if (message) {
      messages++;
      pending += `${paintJson(shape.codec === "json" ? safeText(message.text) : message.text)}\n`;
      if (!fault && !message.note && pending.length < FLUSH_CHARS) continue;
    }
    await write(pending);
    pending = "";
    if (frame.kind === "trailers") await tellTrailers(body, frame, naming);
    if (message?.note && notes++ < MOST_TOLD) {
      warn(shape.framing === "plain" ? message.note : `Message ${messages}: ${message.note}`);
    }
    if (fault && faults++ < MOST_TOLD)
      await printError(new WirecallError("body", describeFault(fault)));
  }
  await write(pending);
  if (notes > MOST_TOLD) note(`And ${plural(notes - MOST_TOLD, "more warning")}.`);
  if (faults > MOST_TOLD) note(`And ${plural(faults - MOST_TOLD, "more fault")}.`);
  return faults;
}

async function run(path: string, flags: Flags): Promise<void> {
  const shape = shapeFromFlags(flags, "decoder");
  const naming = await namingFromFlags(flags, shape);
  const input = await readInput(path);
  const kind = byteTextOf(flags);
  const bytes = kind ? bytesInText(input.bytes, input.name, kind) : input.bytes;
  const why = noteOf(naming);
  if (why) warn(why);
  if (bytes.length === 0) warn(`There are no bytes in ${input.name}.`);
  const faults = await printBody(readFrames(bytes, shape.framing), shape, naming, flags);
  if (faults > 0) process.exitCode = EXIT.failure;
  // Hex digits are often valid protobuf by chance, and would else print as nonsense unremarked.
  const isSuspect =
    faults > 0 || (!kind && shape.framing === "plain" && textKindOf(bytes) === "hex");
  const advice = isSuspect ? adviceFor(bytes, shape, flags) : undefined;
  if (advice) note(advice);
}

export function define(command: Command): void {
  command
    .summary("print a captured body as JSON")
    .description(
      "Print each message of a captured protobuf, gRPC, gRPC-Web or Connect body as JSON, and its trailers on standard error. With no method or type, keys are field numbers.",
    )
    .argument("[file]", "the body, or - for standard input", "-")
    .addOption(bytesOption())
    .option("--emit-defaults", "show fields that have their default value");
  addCapturedFlags(command, "read the body as").action(run);
  addExamples(command, [
    "wirecall decode reply.bin",
    "echo 08 96 01 | wirecall decode --hex -",
    "wirecall decode --content-type application/grpc-web --method /market.v1.Quotes/GetQuote --proto protos reply.bin",
  ]);
}
