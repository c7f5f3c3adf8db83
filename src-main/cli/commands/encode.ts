import type { Command } from "commander";
import { encodeCaptured } from "../../core/codec/captured/encode.ts";
import { textKindOf } from "../../core/codec/captured/sniff.ts";
import { WirecallError } from "../../core/errors.ts";
import { decodeText } from "../../core/text.ts";
import {
  addCapturedFlags,
  bytesInText,
  byteTextOf,
  type CapturedFlags,
  namingFromFlags,
  readInput,
  shapeFromFlags,
} from "../captured.ts";
import { addExamples } from "../help.ts";
import { warn, write } from "../output.ts";

type Flags = CapturedFlags & { original?: string };

/** With --hex or --base64 the original is such text too, unless it is plainly the bytes. */
async function readOriginal(path: string, flags: Flags): Promise<Uint8Array> {
  const { bytes, name } = await readInput(path);
  const kind = byteTextOf(flags);
  return kind && textKindOf(bytes) ? bytesInText(bytes, name, kind) : bytes;
}

async function run(path: string, flags: Flags): Promise<void> {
  const shape = shapeFromFlags(flags, "encoder");
  const kind = byteTextOf(flags);
  if (path === "-" && flags.original === "-") {
    throw new WirecallError("usage", "The JSON and the original cannot both be standard input.", {
      fix: "Give one of them as a file.",
    });
  }
  if (process.stdout.isTTY && !kind && shape.framing !== "grpc-web-text") {
    throw new WirecallError("usage", "The bytes would be written to the terminal.", {
      fix: "Redirect them to a file, or add --hex or --base64.",
    });
  }
  const naming = await namingFromFlags(flags, shape);
  const original =
    flags.original === undefined ? undefined : await readOriginal(flags.original, flags);
  const { bytes, name: file } = await readInput(path);
  // gRPC-Web text is base64 already, and is not made so twice.
  if (kind === "base64" && shape.framing === "grpc-web-text" && !original)
    shape.framing = "grpc-web";
  const body = await encodeCaptured(decodeText(bytes, file), shape, naming, {
    original,
    file,
    warn,
  });
  await write(kind ? `${Buffer.from(body).toString(kind)}\n` : body);
}

export function define(command: Command): void {
  command
    .summary("turn JSON back into a body")
    .description(
      "Write the JSON that `wirecall decode` prints as a body again. With the original, its trailers, unknown fields and wire types are kept.",
    )
    .argument("[file]", "the JSON, or - for standard input", "-")
    .option("--original <file>", "the body that was decoded");
  addCapturedFlags(command, "write the body, and read the original, as").action(run);
  addExamples(command, [
    `echo '{"1": 150}' | wirecall encode --hex -`,
    "wirecall encode --content-type application/grpc-web --original reply.bin edited.json > edited.bin",
  ]);
}
