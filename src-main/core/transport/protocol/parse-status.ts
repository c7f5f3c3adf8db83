import { unescape } from "node:querystring";
import type { MetadataEntry } from "../../settings.ts";
import type { Ending } from "../call.ts";
import { valueOf } from "../metadata.ts";
import { malformed } from "../reply-errors.ts";
import { STATUS, statusName } from "../status.ts";

/** The tag of `code` in a google.rpc.Status, which encoders write first. */
const CODE_TAG = 0x08;

/** PROTOCOL-HTTP2.md: the details must not contradict the status, and a client must verify that. */
function checkDetails(trailers: MetadataEntry[]): void {
  const details = valueOf(trailers, "grpc-status-details-bin");
  const [tag, code] = details === undefined ? [] : Buffer.from(details, "base64");
  if (tag === CODE_TAG && code)
    throw malformed(`its status is OK, and its details say ${statusName(code)}`);
}

/** The status among trailers, and the rest of them. Undefined when they hold none. */
export function parseStatus(entries: MetadataEntry[]): Ending | undefined {
  const trailers: MetadataEntry[] = [];
  let code: string | undefined;
  for (const entry of entries) {
    // Where a proxy has added a second status, a failure must not hide behind an OK.
    if (entry.name === "grpc-status") code = (code ?? "0") === "0" ? entry.value.trim() : code;
    else if (entry.name !== "grpc-message") trailers.push(entry);
  }
  if (code === undefined) return undefined;
  const message = unescape(valueOf(entries, "grpc-message") ?? "");
  const status = /^\d{1,9}$/.test(code)
    ? { code: Number(code), message }
    : {
        code: STATUS.UNKNOWN,
        message: `The server's status "${code}" is no number. ${message}`.trim(),
      };
  if (status.code === STATUS.OK) checkDetails(trailers);
  return { status, trailers, source: "server" };
}
