import { unescape } from "node:querystring";
import type { MetadataEntry } from "../settings.ts";
import type { Status } from "./call.ts";
import { valueOf } from "./metadata.ts";
import { STATUS } from "./status.ts";

/** The status among trailers, and the rest of them. Undefined when they hold none. */
export function splitStatus(
  entries: MetadataEntry[],
): { status: Status; trailers: MetadataEntry[] } | undefined {
  const code = valueOf(entries, "grpc-status")?.trim();
  if (code === undefined) return undefined;
  const message = unescape(valueOf(entries, "grpc-message") ?? "");
  const status = /^\d{1,9}$/.test(code)
    ? { code: Number(code), message }
    : {
        code: STATUS.UNKNOWN,
        message: `The server's status "${code}" is no number. ${message}`.trim(),
      };
  return { status, trailers: entries.filter(({ name }) => !/^grpc-(status|message)$/.test(name)) };
}
