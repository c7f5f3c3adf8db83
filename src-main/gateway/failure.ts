import type { StatusDetail } from "../core/codec/print/status.ts";
import { detailOf, formatPlace, toReport, type ErrorCode } from "../core/errors.ts";
import type { Status } from "../core/transport/call.ts";
import { STATUS, statusName } from "../core/transport/status.ts";

type StatusName = keyof typeof STATUS;

/** From the comments of google/rpc/code.proto. */
const HTTP_STATUS: Record<string, number> = {
  OK: 200,
  CANCELLED: 499,
  UNKNOWN: 500,
  INVALID_ARGUMENT: 400,
  DEADLINE_EXCEEDED: 504,
  NOT_FOUND: 404,
  ALREADY_EXISTS: 409,
  PERMISSION_DENIED: 403,
  RESOURCE_EXHAUSTED: 429,
  FAILED_PRECONDITION: 400,
  ABORTED: 409,
  OUT_OF_RANGE: 400,
  UNIMPLEMENTED: 501,
  INTERNAL: 500,
  UNAVAILABLE: 503,
  DATA_LOSS: 500,
  UNAUTHENTICATED: 401,
} satisfies Record<StatusName, number>;

/** Any other local failure is the upstream's or the gateway's, and gets 502. */
const LOCAL: Partial<Record<ErrorCode, [http: number, status: StatusName]>> = {
  usage: [400, "INVALID_ARGUMENT"],
  body: [400, "INVALID_ARGUMENT"],
  metadata: [400, "INVALID_ARGUMENT"],
  "not-found": [404, "NOT_FOUND"],
  connection: [503, "UNAVAILABLE"],
  cancelled: [503, "UNAVAILABLE"],
  limit: [502, "RESOURCE_EXHAUSTED"],
  internal: [500, "INTERNAL"],
};

/** An answer other than a message: the upstream's status, or the gateway's own refusal. */
export class Failure extends Error {
  readonly http: number;
  readonly code: number;
  readonly details: StatusDetail[];

  constructor(http: number, code: number, message: string, details: StatusDetail[] = []) {
    super(message);
    this.http = http;
    this.code = code;
    this.details = details;
  }
}

export function statusFailure({ code, message }: Status, details?: StatusDetail[]): Failure {
  return new Failure(HTTP_STATUS[statusName(code)] ?? 500, code, message, details);
}

export function toFailure(error: unknown): Failure {
  if (error instanceof Failure) return error;
  const { code, message, fix, place } = toReport(error);
  const where = place && formatPlace(place);
  const text = [where ? `${where}: ${message}` : message, fix].filter(Boolean).join(" ");
  // Reflection that the server refused for want of credentials.
  const refused = detailOf(error, "schema")?.status;
  if (refused) return statusFailure({ code: refused.code, message: text });
  const [http, status] = LOCAL[code] ?? [502, "INTERNAL"];
  return new Failure(http, STATUS[status], text);
}

/** As ProtoJSON writes an Any. It is spliced as text, so that every digit stays. */
function detailJson({ type, json }: StatusDetail): string {
  const line = json.replace(/\n\s*/g, "");
  const members = line.startsWith("{") ? line.slice(1, -1) : `"value":${line}`;
  return `{"@type":${JSON.stringify(`type.googleapis.com/${type}`)}${members && ","}${members}}`;
}

/** A google.rpc.Status on one line, with the code's name beside it. */
export function failureJson({ code, message, details }: Failure): string {
  const head = JSON.stringify({ code, status: statusName(code), message }).slice(0, -1);
  return `${head},"details":[${details.map(detailJson).join(",")}]}`;
}
