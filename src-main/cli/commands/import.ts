import type { Command } from "commander";
import { plural } from "../../core/text.ts";
import { addExamples } from "../help.ts";
import { note, print } from "../output.ts";
import { safeLine } from "../safe-text.ts";

export function define(command: Command): void {
  command
    .summary("bring another client's requests into a workspace")
    .description(
      "Read grpcui's examples, or the gRPC requests of Insomnia, Bruno, Kreya, Yaak or Postman, " +
        "into a new folder of a workspace. Prints the new files. Nothing is overwritten.",
    )
    .argument("<file>", "an export, or the client's own folder")
    .requiredOption("--into <workspace>", "the workspace's folder, created if need be")
    .action(async (file: string, { into }: { into: string }) => {
      const { importInto } = await import("../../core/workspace/import/write.ts");
      const { source, root, requests, environments, skipped } = await importInto(file, into);
      await print(requests.map(safeLine).join("\n"));
      note(`Imported ${plural(requests.length, "request")} from ${source} into ${root}.`);
      if (environments.length > 0) note(`New environments, for --env: ${environments.join(", ")}`);
      if (skipped.length > 0) note("Not carried over:", "yellow");
      for (const line of skipped) note(`  ${safeLine(line)}`);
    });
  addExamples(command, [
    "wirecall import Insomnia.yaml --into api",
    "wirecall import ../bruno-collection --into .",
  ]);
}
