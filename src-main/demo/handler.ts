import type { Metadata } from "@grpc/grpc-js";

/** ProtoJSON as a plain object, or a message that is already encoded. */
export type Reply = object | Uint8Array;

/** One call, as a method of the demo sees it. Requests are ProtoJSON with defaults filled in. */
export interface DemoCall {
  metadata: Metadata;
  authority: string;
  peer: string;
  /** In epoch milliseconds, and infinite when there is none. */
  deadline: number;
  /** Aborts when the caller has gone. */
  signal: AbortSignal;
  rawRequests(): AsyncIterable<Uint8Array>;
  requests<T>(): AsyncIterable<T>;
  request<T>(): Promise<T>;
  /** Throws a Refusal if the request breaks the schema's field rules. */
  validate(request: object): Promise<void>;
}

export type Handler = (call: DemoCall) => Promise<Reply> | AsyncIterable<Reply>;

/** Handlers by method name. */
export type Service = Record<string, Handler>;

/** Ends a call with a status. Each detail is keyed by its type's name in `google.rpc`. */
export class Refusal extends Error {
  readonly code: number;
  readonly details: Record<string, object>;

  constructor(code: number, message: string, details: Record<string, object> = {}) {
    super(message);
    this.code = code;
    this.details = details;
  }
}
