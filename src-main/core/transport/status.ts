export const STATUS = {
  OK: 0,
  CANCELLED: 1,
  UNKNOWN: 2,
  INVALID_ARGUMENT: 3,
  DEADLINE_EXCEEDED: 4,
  NOT_FOUND: 5,
  ALREADY_EXISTS: 6,
  PERMISSION_DENIED: 7,
  RESOURCE_EXHAUSTED: 8,
  FAILED_PRECONDITION: 9,
  ABORTED: 10,
  OUT_OF_RANGE: 11,
  UNIMPLEMENTED: 12,
  INTERNAL: 13,
  UNAVAILABLE: 14,
  DATA_LOSS: 15,
  UNAUTHENTICATED: 16,
} as const;

const NAMES: string[] = Object.keys(STATUS);

export function statusName(code: number): string {
  return NAMES[code] ?? `CODE_${code}`;
}

/** A sentence for a failure that is no status, but for which a specification names one. */
export function asStatus(code: number): string {
  return `In gRPC's terms, that is ${statusName(code)}.`;
}

/** From gRPC's http-grpc-status-mapping.md, which Connect's reference repeats. */
const OF_HTTP: Record<number, number> = {
  400: STATUS.INTERNAL,
  401: STATUS.UNAUTHENTICATED,
  403: STATUS.PERMISSION_DENIED,
  404: STATUS.UNIMPLEMENTED,
  429: STATUS.UNAVAILABLE,
  502: STATUS.UNAVAILABLE,
  503: STATUS.UNAVAILABLE,
  504: STATUS.UNAVAILABLE,
};

/** The status of a response that has an HTTP status alone. */
export function statusOfHttp(httpStatus: number): number {
  return OF_HTTP[httpStatus] ?? STATUS.UNKNOWN;
}
