import type { Command } from "commander";
import { toReport } from "../../core/errors.ts";
import { GRPCURL_FLAGS } from "../../core/workspace/commands/grpcurl-flags.ts";
import { parseGrpcurl } from "../../core/workspace/commands/grpcurl.ts";
import { EXIT, printAdvice } from "../failure.ts";
import { note, print, warn } from "../output.ts";
import { version } from "../version.ts";

function helpText(): string {
  const flags = Object.entries(GRPCURL_FLAGS).map(
    ([name, [value, help]]) => `  ${`-${name} ${value}`.padEnd(28)}${help}`,
  );
  return [
    "Usage: wirecall grpcurl [flags] [address] [list|describe] [symbol]",
    "",
    "Takes grpcurl's command lines, and gives its output and exit codes. Flags come first.",
    "With --curl it also takes curl's spellings: -k -H -d -u -E -A -m --unix-socket and a URL.",
    "",
    "Flags:",
    ...flags,
    "",
    "Examples:",
    "  wirecall grpcurl -plaintext localhost:50051 list",
    `  wirecall grpcurl -plaintext -d '{"symbol": "ACME"}' localhost:50051 market.v1.Quotes/GetQuote`,
    "  wirecall grpcurl --curl -v http://localhost:50051/market.v1.Quotes/GetQuote",
    "",
  ].join("\n");
}

async function grpcurl(args: string[]): Promise<void> {
  const command = parseGrpcurl(args, (name) => process.env[name]);
  for (const warning of command.warnings) warn(warning);
  if (command.action === "help") return print(helpText().trimEnd());
  if (command.action === "version") return note(`grpcurl (wirecall ${version()})`);
  const { runGrpcurl } = await import("../grpcurl/run.ts");
  await runGrpcurl(command);
}

export function define(command: Command): void {
  command
    .summary("run a grpcurl or gurl command line")
    .helpOption(false)
    .configureHelp({ formatHelp: helpText })
    .allowUnknownOption()
    .passThroughOptions()
    .argument("[arguments...]")
    .action(async (args: string[]) => {
      try {
        await grpcurl(args);
      } catch (error) {
        const report = toReport(error);
        note(report.message);
        const { inGrpcurlTerms } = await import("../grpcurl/advice.ts");
        await printAdvice(inGrpcurlTerms(report));
        if (report.code === "usage") note("Try 'grpcurl -help' for more details.");
        process.exitCode = report.code === "usage" ? EXIT.usage : EXIT.failure;
      }
    });
}
