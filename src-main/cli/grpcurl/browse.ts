import type { AnyDesc } from "@bufbuild/protobuf";
import { detailOf, WirecallError } from "../../core/errors.ts";
import { printProto } from "../../core/schema/print/proto.ts";
import { fullNameOf, type Schema } from "../../core/schema/schema.ts";
import type { GrpcurlCommand } from "../../core/workspace/commands/grpcurl.ts";
import { listNames } from "../commands/list.ts";
import { print } from "../output.ts";
import { safeLine } from "../safe-text.ts";
import { atStage } from "./stage.ts";
import { asTextFormat, zeroTemplate } from "./template.ts";

const KINDS: Record<AnyDesc["kind"], string> = {
  service: "a service",
  rpc: "a method",
  message: "a message",
  field: "a field",
  oneof: "a one-of",
  enum: "an enum",
  enum_value: "an enum value",
  extension: "an extension",
  file: "a file",
};

/** Each of these returns the symbols whose files -protoset-out and -proto-out-dir write. */
export async function list(schema: Schema, { symbol }: GrpcurlCommand): Promise<string[]> {
  const names = await listNames(schema, symbol).catch((error: unknown) => {
    const what = symbol === undefined ? "services" : `methods for service "${symbol}"`;
    throw atStage(error, `Failed to list ${what}`);
  });
  const none = symbol === undefined ? "(No services)" : "(No methods)";
  await print(names.length > 0 ? names.map(safeLine).join("\n") : none);
  return symbol === undefined ? names : [symbol];
}

async function find(schema: Schema, symbol: string): Promise<AnyDesc> {
  try {
    return await schema.find(symbol);
  } catch (error) {
    const isUnknown = detailOf(error, "not-found")?.isUnknown;
    const worded = isUnknown
      ? new WirecallError("not-found", `Symbol not found: ${symbol}`)
      : error;
    throw atStage(worded, `Failed to resolve symbol "${symbol}"`);
  }
}

export async function describe(schema: Schema, command: GrpcurlCommand): Promise<string[]> {
  const { symbol, template, request } = command;
  const symbols = symbol === undefined ? await schema.serviceNames() : [symbol.replace(/^\./, "")];
  if (symbols.length === 0) await print("Server returned an empty list of exposed services");
  for (const each of symbols) {
    const desc = await find(schema, each);
    await print(`${safeLine(fullNameOf(desc))} is ${KINDS[desc.kind]}:`);
    await print(printProto(desc, schema, { style: "grpcurl" }));
    if (!template || desc.kind !== "message") continue;
    const json = zeroTemplate(desc);
    const text = request.bodyFormat === "text" ? await asTextFormat(desc, json, schema) : json;
    await print(`\nMessage template:\n${text}`);
  }
  return symbols;
}
