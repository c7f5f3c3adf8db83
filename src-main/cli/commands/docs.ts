import type { Command } from "commander";
import { writeDocs } from "../../core/schema/docs/write.ts";
import { plural } from "../../core/text.ts";
import type { SharedFlags } from "../flags.ts";
import { addExamples } from "../help.ts";
import { note } from "../output.ts";
import { addSymbolOperands, withSymbols } from "../symbols.ts";

async function run(words: string[], flags: SharedFlags & { output: string }): Promise<void> {
  const count = await withSymbols(words, flags, (schema, symbols, control) =>
    writeDocs(schema, flags.output, symbols, control),
  );
  note(`Wrote ${plural(count, "page")} to ${flags.output}. Start at index.md.`);
}

export function define(command: Command): void {
  command
    .summary("write a schema's documentation as Markdown")
    .description(
      "Write linked Markdown pages for the symbols and the types that they use, or for all.",
    )
    .requiredOption("-o, --output <folder>", "where index.md and a page for each package go")
    .action(run);
  addSymbolOperands(command);
  addExamples(command, [
    "wirecall docs localhost:50051 -o api-docs",
    "wirecall docs --proto protos orders.v2.Orders -o api-docs",
  ]);
}
