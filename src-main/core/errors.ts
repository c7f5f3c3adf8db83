import type { ErrorDetails } from "./error-details.ts";

export type ErrorCode =
  | "usage"
  | "address"
  | "file"
  | "limit"
  | "connection"
  | "passphrase"
  | "auth"
  | "schema"
  | "not-found"
  | "protocol"
  | "body"
  | "metadata"
  | "reply"
  | "no-decoder"
  | "no-encoder"
  | "workspace"
  | "variable"
  | "trust"
  | "cancelled"
  | "internal";

/** Where in a text a fault lies. Lines and columns count from 1. */
export interface Place {
  file?: string;
  line?: number;
  column?: number;
}

/** An error as plain data, for crossing a thread, IPC or a socket. */
export interface ErrorReport<Code extends ErrorCode = ErrorCode> {
  code: Code;
  /** What happened, as a sentence. */
  message: string;
  /** What to do about it, in words that fit the window and the command line alike. */
  fix?: string;
  place?: Place;
  /** Plain data that belongs to the code, such as a connection's diagnosis. See `detailOf`. */
  detail?: ErrorDetails[Code];
}

/** Every local failure. A server's status is data, and is never thrown. */
export class WirecallError<Code extends ErrorCode = ErrorCode> extends Error {
  override readonly name: string = "WirecallError";
  readonly code: Code;
  readonly fix: string | undefined;
  readonly place: Place | undefined;
  readonly detail: ErrorDetails[Code] | undefined;

  constructor(
    code: Code,
    message: string,
    more: Omit<ErrorReport<NoInfer<Code>>, "code" | "message"> & { cause?: unknown } = {},
  ) {
    super(message, { cause: more.cause });
    this.code = code;
    this.fix = more.fix;
    this.place = more.place;
    this.detail = more.detail;
  }
}

/** The detail of an error or of its report, if it has this code. */
export function detailOf<Code extends ErrorCode>(
  error: unknown,
  code: Code,
): ErrorDetails[Code] | undefined {
  const report = error as Partial<ErrorReport<Code>> | null | undefined;
  return report?.code === code ? report.detail : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a Node system error, such as ENOENT. */
export function systemCode(error: unknown): string | undefined {
  const code: unknown = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

export function toReport(error: unknown): ErrorReport {
  if (error instanceof WirecallError) {
    const { code, message, fix, place, detail } = error;
    return { code, message, fix, place, detail };
  }
  if (error instanceof Error && error.name === "AbortError") {
    return { code: "cancelled", message: "Cancelled." };
  }
  return { code: "internal", message: messageOf(error) };
}

/** What happened and what to do, as one text. */
export function sentencesOf({ message, fix }: Pick<ErrorReport, "message" | "fix">): string {
  return fix ? `${message} ${fix}` : message;
}

export function fromReport({ code, message, ...more }: ErrorReport): WirecallError {
  return new WirecallError(code, message, more);
}

/** `file:line:column`, or `line 3, column 7` for text that has no file. */
export function formatPlace({ file, line, column }: Place): string {
  if (file !== undefined)
    return [file, line, column].filter((part) => part !== undefined).join(":");
  if (line === undefined) return "";
  return column === undefined ? `line ${line}` : `line ${line}, column ${column}`;
}
