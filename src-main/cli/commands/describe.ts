import type { AnyDesc, DescMessage } from "@bufbuild/protobuf";
import type { Command } from "commander";
import { WirecallError } from "../../core/errors.ts";
import { printProto } from "../../core/schema/print/proto.ts";
import { fullNameOf } from "../../core/schema/schema.ts";
import { openClient, withSchema } from "../client.ts";
import { paintJson } from "../colour.ts";
import { addConnectionFlags, addEnvFlag, addOfflineFlag, addSchemaFlags } from "../flags.ts";
import type { SharedFlags } from "../flags.ts";
import { addExamples } from "../help.ts";
import { write } from "../output.ts";
import { paintProto } from "../proto-colour.ts";
import { safeText } from "../safe-text.ts";

function messageOf(desc: AnyDesc): DescMessage {
  if (desc.kind === "message") return desc;
  if (desc.kind === "rpc") return desc.input;
  if ((desc.kind === "field" || desc.kind === "extension") && desc.message) return desc.message;
  throw new WirecallError("usage", `${fullNameOf(desc)} has no template.`, {
    fix: "Name a message, or a method for its request.",
  });
}

async function describe(
  first: string,
  second: string | undefined,
  flags: SharedFlags & { template?: boolean },
): Promise<void> {
  if (second === undefined && first.includes(":") && !/\.proto:[\d.,]+$/i.test(first)) {
    throw new WirecallError("usage", "Name a symbol after the address.", {
      fix: `"wirecall list ${first}" shows the services.`,
    });
  }
  const client = await openClient(flags, second === undefined ? undefined : first, "schema");
  const text = await withSchema(client, async (schema) => {
    const found = await schema.find(second ?? first);
    if (!flags.template) return paintProto(printProto(found, schema));
    const { exampleBody } = await import("../../core/codec/body/example.ts");
    return paintJson(safeText(exampleBody(messageOf(found))));
  });
  await write(`${text}\n`);
}

export function define(command: Command): void {
  command
    .summary("print a symbol as .proto text")
    .description("Print a service, method, message, field, enum or file as .proto text.")
    .usage("[options] [address] <symbol>")
    .argument("<address>", "left out beside schema files, or in a workspace")
    .argument("[symbol]", "a full name or a unique ending of it, file.proto, or file.proto:LINE")
    .option("--template", "print an example of the message, or of the method's request")
    .action(describe);
  addEnvFlag(command);
  addOfflineFlag(command);
  addSchemaFlags(command);
  addConnectionFlags(command);
  addExamples(command, [
    "wirecall describe localhost:50051 orders.v2.Orders",
    "wirecall describe localhost:50051 CreateOrder --template",
    "wirecall describe --proto protos Order.total",
  ]);
}
