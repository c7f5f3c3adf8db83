import type { Command } from "commander";
import { plural } from "../../core/text.ts";
import { addressText, type ImportReport } from "../../core/workspace/import/report.ts";
import { addExamples } from "../help.ts";
import { note, print } from "../output.ts";
import { safeLine } from "../safe-text.ts";

function printList(title: string, lines: string[], color?: "yellow"): void {
  if (lines.length > 0) note(title, color);
  for (const line of lines) note(`  ${safeLine(line)}`);
}

/** The addresses come last, where a long list cannot push them off the screen. */
function printReport(report: ImportReport): void {
  const { source, root, requests, environments, destinations } = report;
  note(`Imported ${plural(requests.length, "request")} from ${source} into ${root}.`);
  if (environments.length > 0) note(`New environments, for --env: ${environments.join(", ")}`);
  printList("Not carried over:", report.skipped, "yellow");
  printList("Worth a look:", report.notes);
  const width = Math.max(...environments.map(({ length }) => length + 2), 0);
  const lines = destinations.map((one) => {
    const environment = (one.environment ?? "").padEnd(width);
    return `${environment}${addressText(one)} (${plural(one.requests, "request")})`;
  });
  printList("Nothing has been sent. The requests will go to:", lines);
}

export function define(command: Command): void {
  command
    .summary("bring another client's requests into a workspace")
    .description(
      "Read grpcui's examples, or the gRPC requests of Insomnia, Bruno, Kreya, Yaak or Postman, " +
        "into a new folder of a workspace. Prints the new files, and where each environment sends " +
        "them. Nothing is overwritten, and nothing is sent.",
    )
    .argument("<file>", "an export, or the client's own folder")
    .requiredOption("--into <workspace>", "the workspace's folder, created if need be")
    .action(async (file: string, { into }: { into: string }) => {
      const { importInto } = await import("../../core/workspace/import/write.ts");
      const report = await importInto(file, into);
      await print(report.requests.map(safeLine).join("\n"));
      printReport(report);
    });
  addExamples(command, [
    "wirecall import Insomnia.yaml --into api",
    "wirecall import ../bruno-collection --into .",
  ]);
}
