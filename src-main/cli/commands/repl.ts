import type { Command } from "commander";
import type { BytesFormat } from "../../core/codec/print/bytes.ts";
import { bytesOption } from "../bytes-option.ts";
import { resolveSetup } from "../defaults.ts";
import { addConnectionFlags, addEnvFlag, addSchemaFlags, type SharedFlags } from "../flags.ts";
import { addExamples } from "../help.ts";

export function define(command: Command): void {
  command
    .summary("explore and call at a prompt")
    .description(
      "Explore a server and call its methods at a prompt, field by field. Its commands are " +
        "show, package, service, desc, header, call and help.",
    )
    .argument("[address]", "left out in a workspace, or beside an .evans.toml")
    .addOption(bytesOption())
    .action(async (address: string | undefined, flags: SharedFlags & { bytes?: BytesFormat }) => {
      const setup = await resolveSetup(flags, address);
      const { runRepl } = await import("../repl/loop.ts");
      await runRepl(setup, flags.bytes);
    });
  addEnvFlag(command);
  addSchemaFlags(command);
  addConnectionFlags(command);
  addExamples(command, [
    "wirecall repl localhost:50051",
    "wirecall repl localhost:50051 --proto protos",
  ]);
}
