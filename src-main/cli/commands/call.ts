import { type Command, Option } from "commander";
import { bytesOption } from "../bytes-option.ts";
import { type CallFlags, runCall } from "../call/run.ts";
import { OUT_FORMATS, printErrorEvent } from "../call/views.ts";
import { addConnectionFlags, addEnvFlag, addSchemaFlags, once } from "../flags.ts";
import { addExamples } from "../help.ts";
import { splitMethod } from "../operands.ts";

async function call(first: string, second: string | undefined, flags: CallFlags): Promise<void> {
  const { address, method } = splitMethod(first, second);
  try {
    await runCall(address, method, flags);
  } catch (error) {
    if (flags.out === "events") await printErrorEvent(error);
    throw error;
  }
}

export function define(command: Command): void {
  const raw = new Option("--raw", "use no schema: send protobuf bytes, and print fields by number");
  command
    .summary("call a method")
    .description("Call a method of any kind, and print each reply as it arrives.")
    .usage("[options] [address] <method>")
    .argument("<address>", "left out in a workspace; or one URL that ends in the method")
    .argument("[method]", "pkg.Service/Method, or a shorter name that is unique")
    .option("-d, --data <body>", "the body, @file, or @- for standard input", once)
    .addOption(
      new Option("--in <format>", "the body's format, detected unless given").choices([
        "json",
        "text",
      ]),
    )
    .option("--edit", "open the body, or an example, in $EDITOR first")
    .addOption(raw.conflicts(["in", "proto", "protoset", "reflect"]))
    .option("--gzip", "compress the request")
    .option("--dry-run", "print the method, metadata and encoded body, and send no call")
    .addOption(new Option("--out <format>", "what to print").choices(OUT_FORMATS).default("json"))
    .addOption(bytesOption())
    .option("--emit-defaults", "print fields that hold their default")
    .option("--emit-unknown", "print fields that the schema lacks, by number")
    .option("--proto-names", "print field names as the .proto file spells them")
    .option("-v, --verbose", "print metadata, headers, trailers and timing to standard error")
    .action(call);
  addEnvFlag(command);
  addSchemaFlags(command);
  addConnectionFlags(command);
  addExamples(command, [
    `wirecall call localhost:50051 market.v1.Quotes/GetQuote -d '{"symbol": "ACME"}'`,
    "wirecall call localhost:50051 WatchOrders --out ndjson",
    `wirecall call localhost:50051 Playground/Echo -d '{"blob": {"text": "hi"}}' --bytes text`,
    "wirecall call localhost:50051 Chat -d @-",
    "wirecall call http://localhost:50051/playground.v1.Playground/Echo --raw -d 0a026869",
  ]);
}
