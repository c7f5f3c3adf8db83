import { STATUS } from "../status.ts";

// RFC 9113, section 7.
const NAMES = [
  "NO_ERROR",
  "PROTOCOL_ERROR",
  "INTERNAL_ERROR",
  "FLOW_CONTROL_ERROR",
  "SETTINGS_TIMEOUT",
  "STREAM_CLOSED",
  "FRAME_SIZE_ERROR",
  "REFUSED_STREAM",
  "CANCEL",
  "COMPRESSION_ERROR",
  "CONNECT_ERROR",
  "ENHANCE_YOUR_CALM",
  "INADEQUATE_SECURITY",
  "HTTP_1_1_REQUIRED",
];

/** From "Errors" in gRPC's PROTOCOL-HTTP2.md. Every other code is INTERNAL. */
const STATUSES: Record<string, number> = {
  REFUSED_STREAM: STATUS.UNAVAILABLE,
  CANCEL: STATUS.CANCELLED,
  ENHANCE_YOUR_CALM: STATUS.RESOURCE_EXHAUSTED,
  INADEQUATE_SECURITY: STATUS.PERMISSION_DENIED,
};

export function errorName(code: number): string {
  return NAMES[code] ?? `code ${code}`;
}

export function statusOfReset(code: number): number {
  return STATUSES[errorName(code)] ?? STATUS.INTERNAL;
}
