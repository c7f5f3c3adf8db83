import type { Types } from "../../schema/schema.ts";
import type { MetadataEntry } from "../../settings.ts";
import { Cursor, LEN, WireError } from "../wire/cursor.ts";
import { isMessage } from "../wire/guess.ts";
import { typeNameIn } from "../wire/plan.ts";
import { createPrinter } from "./message.ts";

export interface StatusDetail {
  /** The detail's full type name, such as `google.rpc.BadRequest`. */
  type: string;
  json: string;
}

const TRAILER = "grpc-status-details-bin";

/** The length-delimited values of one field, or undefined if the bytes are not a message. */
function valuesOf(bytes: Buffer, number: number): Buffer[] | undefined {
  const cursor = new Cursor(bytes);
  if (!isMessage(cursor, 0, bytes.length)) return undefined;
  const values: Buffer[] = [];
  for (let at = 0; at < bytes.length && cursor.record(at, bytes.length); at = cursor.next) {
    if (cursor.number !== number || cursor.wire !== LEN) continue;
    values.push(bytes.subarray(cursor.start, cursor.end));
  }
  return values;
}

/** By name if that works, else by field number, else as base64. */
export async function describeDetail(
  name: string,
  bytes: Buffer,
  types: Types,
): Promise<StatusDetail> {
  if (name !== TRAILER && !types.registry.getMessage(name)) {
    await types.fetchType(name).catch(() => false);
  }
  for (const type of new Set([types.registry.getMessage(name), undefined])) {
    try {
      const json = await createPrinter(type, types, { unknownFields: true }).print(bytes);
      return { type: name, json };
    } catch (error) {
      if (!(error instanceof WireError)) throw error;
    }
  }
  return { type: name, json: JSON.stringify({ bytes: bytes.toString("base64") }, null, 2) };
}

/** The details of the google.rpc.Status in a call's trailers. None is ever dropped. */
export async function statusDetails(
  trailers: MetadataEntry[],
  types: Types,
): Promise<StatusDetail[]> {
  const details: StatusDetail[] = [];
  for (const { name, value } of trailers) {
    if (name.toLowerCase() !== TRAILER) continue;
    const status = Buffer.from(value, "base64");
    const anys = valuesOf(status, 3);
    if (anys === undefined) details.push(await describeDetail(TRAILER, status, types));
    for (const any of anys ?? []) {
      const url = valuesOf(any, 1)?.at(-1)?.toString();
      const content = url ? (valuesOf(any, 2)?.at(-1) ?? Buffer.alloc(0)) : any;
      details.push(await describeDetail(url ? typeNameIn(url) : TRAILER, content, types));
    }
  }
  return details;
}
