import type { Command } from "commander";
import { WirecallError } from "../../core/errors.ts";
import { exportProtos, exportProtoset } from "../../core/schema/export/files.ts";
import { encodeProtoset } from "../../core/schema/export/protoset.ts";
import { plural } from "../../core/text.ts";
import type { SharedFlags } from "../flags.ts";
import { addExamples } from "../help.ts";
import { note, write } from "../output.ts";
import { addSymbolOperands, withSymbols } from "../symbols.ts";

interface Flags extends SharedFlags {
  protoOutDir?: string;
  protosetOut?: string;
}

async function run(words: string[], flags: Flags): Promise<void> {
  const { protoOutDir: folder, protosetOut: file } = flags;
  if (!folder && !file) {
    throw new WirecallError("usage", "Say where to export to.", {
      fix: "Give --proto-out-dir DIR, --protoset-out FILE, or both.",
    });
  }
  if (file === "-" && process.stdout.isTTY) {
    throw new WirecallError("usage", "A protoset is binary, and would garble the terminal.", {
      fix: "Name a file, or pipe the output.",
    });
  }
  const done = await withSymbols(words, flags, async (schema, symbols, control) => {
    const lines: string[] = [];
    if (folder) {
      const count = await exportProtos(schema, folder, symbols, control);
      lines.push(`Wrote ${plural(count, ".proto file")} to ${folder}.`);
    }
    if (file === "-") await write((await encodeProtoset(schema, symbols, control)).bytes);
    else if (file) {
      const count = await exportProtoset(schema, file, symbols, control);
      lines.push(`Wrote a protoset of ${plural(count, "file")} to ${file}.`);
    }
    return lines;
  });
  for (const line of done) note(line);
}

export function define(command: Command): void {
  command
    .summary("save a schema as .proto files or a protoset")
    .description("Save the files that declare the symbols, or all files, with their imports.")
    .option("--proto-out-dir <folder>", "write .proto files under this folder")
    .option("--protoset-out <file>", "write one descriptor set, or to standard output for -")
    .action(run);
  addSymbolOperands(command);
  addExamples(command, [
    "wirecall export localhost:50051 --proto-out-dir protos",
    "wirecall export localhost:50051 orders.v2.Orders --protoset-out orders.binpb",
    "wirecall export --proto protos --protoset-out api.binpb",
  ]);
}
