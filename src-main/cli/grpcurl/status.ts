// A failed status, as grpcurl prints it.
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import type { StatusOutcome } from "../../core/client/result.ts";
import { createPrinter } from "../../core/codec/print/message.ts";
import type { Types } from "../../core/schema/schema.ts";
import type { MetadataEntry } from "../../core/settings.ts";
import { STATUS, statusName } from "../../core/transport/status.ts";

/** Go's spelling, such as `NotFound`. */
function goName(code: number): string {
  if (code === STATUS.CANCELLED) return "Canceled";
  if (code < 0 || code > STATUS.UNAUTHENTICATED) return `Code(${code})`;
  return statusName(code)
    .toLowerCase()
    .replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** Each detail as the JSON of its Any. */
function detailsOf({ details }: StatusOutcome): string[] {
  return details.map(({ type, json }) => {
    const head = `{\n  "@type": ${JSON.stringify(`type.googleapis.com/${type}`)}`;
    if (json === "{}") return `${head}\n}`;
    return json.startsWith("{") ? `${head},${json.slice(1)}` : `${head},\n  "value": ${json}\n}`;
  });
}

export function plainStatus(outcome: StatusOutcome): string {
  const { code, message } = outcome.status;
  const details = detailsOf(outcome).map((json, index) => {
    const number = `  ${index + 1})`;
    return `${number}\t${json.replaceAll("\n", `\n${" ".repeat(number.length)}\t`)}`;
  });
  const lines = ["ERROR:", `  Code: ${goName(code)}`, `  Message: ${message}`];
  return [...lines, ...(details.length > 0 ? ["  Details:", ...details] : [])].join("\n");
}

/** For -format-error: a google.rpc.Status in the format of the replies. */
export async function formattedStatus(
  outcome: StatusOutcome,
  trailers: MetadataEntry[],
  types: Types,
  format: "json" | "text",
): Promise<string> {
  const { code, message } = outcome.status;
  const head = new BinaryWriter().tag(1, WireType.Varint).int32(code);
  head.tag(2, WireType.LengthDelimited).string(message);
  const own = head.finish();
  const sent = trailers.find(({ name }) => name === "grpc-status-details-bin");
  const printer = createPrinter(types.registry.getMessage("google.rpc.Status"), types, { format });
  try {
    // Of two values for one field the later holds, so the trailer adds its details alone.
    return await printer.print(Buffer.concat([Buffer.from(sent?.value ?? "", "base64"), own]));
  } catch {
    return printer.print(own);
  }
}
