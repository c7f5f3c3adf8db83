// A failed status, as grpcurl prints it.
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { WireError } from "../../core/codec/wire/cursor.ts";
import type { Types } from "../../core/schema/schema.ts";
import type { MetadataEntry } from "../../core/settings.ts";
import type { Status } from "../../core/transport/call.ts";
import { STATUS, statusName } from "../../core/transport/status.ts";
import type { GrpcurlCommand } from "../../core/workspace/commands/grpcurl.ts";
import { exitCodeOfStatus } from "../failure.ts";
import { note } from "../output.ts";
import { decode, type Decoded, setFields, valueAt } from "./format/decoded.ts";
import { createFormatter } from "./format/formatter.ts";
import { formatOf } from "./request.ts";

const DETAILS = 3;

/** Go's spelling, such as `NotFound`. */
function goName(code: number): string {
  if (code === STATUS.CANCELLED) return "Canceled";
  if (code < 0 || code > STATUS.UNAUTHENTICATED) return `Code(${code})`;
  return statusName(code)
    .toLowerCase()
    .replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** The google.rpc.Status of a call, with whatever details its trailers hold. */
function statusBytes(
  { code, message }: Status,
  trailers: MetadataEntry[],
  types: Types,
): [whole: Uint8Array, details: Uint8Array[]] {
  const sent = trailers.find(({ name }) => name === "grpc-status-details-bin")?.value ?? "";
  const type = types.registry.getMessage("google.rpc.Status");
  let details: Uint8Array[] = [];
  try {
    const fields = type ? setFields(decode(type, Buffer.from(sent, "base64"), types)) : [];
    const anys = (fields.find(([{ number }]) => number === DETAILS)?.[1] ?? []) as Decoded[];
    details = anys.map((any) => delimited([valueAt(any, 1), valueAt(any, 2)] as Buffer[]));
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
  }
  const whole = new BinaryWriter().tag(1, WireType.Varint).int32(code);
  whole.tag(2, WireType.LengthDelimited).string(message);
  for (const detail of details) whole.tag(DETAILS, WireType.LengthDelimited).bytes(detail);
  return [whole.finish(), details];
}

/** A message whose fields 1, 2 and so on have these bytes. */
function delimited(values: Uint8Array[]): Uint8Array {
  const writer = new BinaryWriter();
  values.forEach((value, at) => writer.tag(at + 1, WireType.LengthDelimited).bytes(value));
  return writer.finish();
}

/** Tells a status other than OK on standard error, and makes it the exit code. */
export async function reportStatus(
  status: Status,
  trailers: MetadataEntry[],
  types: Types,
  command: GrpcurlCommand,
): Promise<void> {
  process.exitCode = exitCodeOfStatus(status.code);
  const [whole, details] = statusBytes(status, trailers, types);
  async function formatted(typeName: string, bytes: Uint8Array): Promise<string> {
    const type = types.registry.getMessage(typeName);
    const options = { format: formatOf(command), emitDefaults: command.emitDefaults };
    return type ? createFormatter(type, types, options).print(bytes) : "";
  }
  if (command.formatError) return note(await formatted("google.rpc.Status", whole));
  const lines = ["ERROR:", `  Code: ${goName(status.code)}`, `  Message: ${status.message}`];
  if (details.length > 0) lines.push("  Details:");
  for (const [index, detail] of details.entries()) {
    const number = `  ${index + 1})`;
    const text = await formatted("google.protobuf.Any", detail);
    lines.push(`${number}\t${text.replaceAll("\n", `\n${" ".repeat(number.length)}\t`)}`);
  }
  note(lines.join("\n"));
}
