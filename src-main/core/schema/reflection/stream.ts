import { ConnectionFailure } from "../../connection/trace.ts";
import { detailOf, WirecallError } from "../../errors.ts";
import { createQueue, type Queue } from "../../queue.ts";
import type { MetadataEntry } from "../../settings.ts";
import type { Channel, Status } from "../../transport/call.ts";
import { STATUS, statusName } from "../../transport/status.ts";
import { type Answer, decodeAnswer, encodeQuestion, type Question } from "./messages.ts";

export type ReflectionVersion = "v1" | "v1alpha";

export interface ReflectionLink {
  channel: Channel;
  metadata: () => Promise<MetadataEntry[]>;
  /** For gRPC-Web and HTTP/1.1, where nothing is answered until the request has ended. */
  halfDuplex?: boolean;
  /** Seconds that the server may leave a request unanswered. */
  timeout?: number;
}

interface Pending {
  request: Uint8Array;
  resolve: (answer: Answer) => void;
  reject: (error: unknown) => void;
}

const DEFAULT_TIMEOUT = 15;
// An open stream would hold up the server's graceful shutdown.
const IDLE_MS = 500;
// Some gateways pass a request on only once it has ended. A first answer this late suggests one.
const HELD_MS = 700;
const RETRY_V1_MS = 3_600_000;
// These speak of the whole service. Any other status may be the answer to one question.
const REFUSALS: number[] = [
  STATUS.OK,
  STATUS.UNIMPLEMENTED,
  STATUS.UNAUTHENTICATED,
  STATUS.PERMISSION_DENIED,
  STATUS.UNAVAILABLE,
];
const USE_FILES = "Use the service's .proto files (--proto) or a protoset (--protoset) instead.";

export function protocolError(what: string): WirecallError {
  return new WirecallError("protocol", `Reflection protocol error: ${what}.`, { fix: USE_FILES });
}

export function describeStatus({ code, message }: Status): string {
  return message ? `${statusName(code)}: ${message.replace(/\.$/, "")}` : statusName(code);
}

/** True if a gateway answered in plain HTTP, as it may for a path that it has no route or rule for. */
export function isHttpRefusal(error: unknown): error is WirecallError {
  if (error instanceof ConnectionFailure) return error.fault.at === "answer";
  return detailOf(error, "connection")?.problem?.kind === "not-grpc";
}

function refusal(refusals: (Status | WirecallError)[]): WirecallError {
  const status = refusals.find(
    (each): each is Status =>
      !(each instanceof WirecallError) && each.code !== STATUS.UNIMPLEMENTED,
  );
  const http = refusals.find((each) => each instanceof WirecallError);
  if (!status && http) return http;
  if (!status) {
    const message = "The server does not offer reflection (neither v1 nor v1alpha).";
    return new WirecallError("schema", message, { fix: USE_FILES });
  }
  if (status.code === STATUS.OK) return protocolError("the server ended the stream with no answer");
  const denied = status.code === STATUS.UNAUTHENTICATED || status.code === STATUS.PERMISSION_DENIED;
  return new WirecallError(
    "schema",
    `The server refused reflection with ${describeStatus(status)}.`,
    {
      fix: denied
        ? "Add the metadata or auth that it wants, or use .proto files (--proto)."
        : USE_FILES,
      detail: { status },
    },
  );
}

/** Pipelines questions on one stream, which opens when there are some and ends when idle. */
export class ReflectionStream {
  version: ReflectionVersion = "v1";
  /** When v1 last failed, if the server has only v1alpha. */
  v1FailedAt: number | undefined;
  /** Whether answers come only once the request has ended. It is "maybe" while that is being tried. */
  private held: "unknown" | "maybe" | "yes" | "no" = "unknown";
  private readonly link: ReflectionLink;
  /** In the order sent, which is the order of the answers. */
  private pending: Pending[] = [];
  private requests: Queue<Uint8Array> | undefined;
  private abort: AbortController | undefined;
  private timer: NodeJS.Timeout | undefined;
  /** Whether the server has ever answered. */
  private proven = false;
  /** Whether the last question went unanswered. */
  private stalled = false;
  /** Set once answers can no longer be matched to questions. */
  private fault: WirecallError | undefined;

  constructor(link: ReflectionLink, v1FailedAt?: number) {
    this.link = link;
    this.v1FailedAt = v1FailedAt;
  }

  ask(question: Question): Promise<Answer> {
    return new Promise((resolve, reject) => {
      if (this.fault) return reject(this.fault);
      const request = encodeQuestion(question);
      this.pending.push({ request, resolve, reject });
      this.requests?.push(request);
      if (!this.abort) void this.run((this.abort = new AbortController()));
      else if (this.pending.length === 1) this.watch();
    });
  }

  /** Fails what is pending. A later question opens a new stream. */
  stop(reason: unknown = new WirecallError("cancelled", "Cancelled.")): void {
    clearTimeout(this.timer);
    this.requests?.end();
    this.abort?.abort();
    this.abort = this.requests = undefined;
    for (const { reject } of this.pending.splice(0)) reject(reason);
  }

  private watch(): void {
    clearTimeout(this.timer);
    const seconds = this.link.timeout ?? DEFAULT_TIMEOUT;
    this.timer =
      this.pending.length > 0
        ? setTimeout(() => this.giveUpOnFirst(seconds), seconds * 1000)
        : setTimeout(() => this.stop(), IDLE_MS).unref();
  }

  /** A server may hang on one symbol alone, so the other questions get one more stream. */
  private giveUpOnFirst(seconds: number): void {
    const reason = `the server left a request unanswered for ${seconds} s`;
    if (!this.proven || this.stalled) return this.stop(protocolError(reason));
    this.stalled = true;
    const [first, ...rest] = this.pending.splice(0);
    this.stop();
    first?.resolve({ kind: "broken", reason });
    this.pending = rest;
    if (rest.length > 0) void this.run((this.abort = new AbortController()));
  }

  private async run({ signal }: AbortController): Promise<void> {
    if (Date.now() - (this.v1FailedAt ?? -Infinity) >= RETRY_V1_MS) this.v1FailedAt = undefined;
    this.version = this.v1FailedAt === undefined ? "v1" : "v1alpha";
    let refusals: (Status | WirecallError)[] = [];
    try {
      while (this.pending.length > 0) {
        const ending = await this.exchange(signal).catch((error: unknown) => {
          if (isHttpRefusal(error)) return error;
          throw error;
        });
        if (signal.aborted) return;
        if (ending instanceof WirecallError) refusals = [...refusals, ending];
        else if (this.held === "maybe" && ending.status.code === STATUS.OK) {
          // It was only slow, and drops what it has not answered when the request ends.
          this.held = "no";
          continue;
        } else {
          const { status, answered } = ending;
          // Some servers end the stream with a status where they should answer with an error.
          const failsOne = answered
            ? status.code !== STATUS.OK
            : this.proven && !REFUSALS.includes(status.code);
          if (failsOne) this.pending.shift()?.resolve({ kind: "error", ...status });
          refusals = answered || failsOne ? [] : [...refusals, status];
        }
        if (refusals.length === 2) throw refusal(refusals);
        if (refusals.length === 1) this.version = this.version === "v1" ? "v1alpha" : "v1";
      }
      this.stop();
    } catch (error) {
      if (!signal.aborted) this.stop(error);
    }
  }

  private async exchange(signal: AbortSignal): Promise<{ status: Status; answered: boolean }> {
    const { channel, halfDuplex } = this.link;
    const metadata = await this.link.metadata();
    signal.throwIfAborted();
    const messages = createQueue<Uint8Array>();
    for (const { request } of this.pending) messages.push(request);
    if (halfDuplex || this.held === "maybe" || this.held === "yes") messages.end();
    this.requests = messages;
    const method = `grpc.reflection.${this.version}.ServerReflection/ServerReflectionInfo`;
    let status: Status = { code: STATUS.OK, message: "" };
    let answered = false;
    let patience: NodeJS.Timeout | undefined;
    const tryEnding = (): void => {
      if (this.held !== "unknown") return;
      this.held = "maybe";
      messages.end();
    };
    try {
      for await (const event of channel.call(
        { method, kind: halfDuplex ? "server-stream" : "bidi", metadata, messages },
        signal,
      )) {
        if (signal.aborted) break;
        if (event.type === "end") status = event.status;
        // The clock starts once connected: connecting has its own limit, and may ask for a passphrase.
        if (event.type === "sent" && !answered) this.watch();
        if (event.type === "sent" && !halfDuplex) patience ??= setTimeout(tryEnding, HELD_MS);
        if (event.type !== "received") continue;
        if (!this.proven) this.held = this.held === "maybe" ? "yes" : "no";
        answered = this.proven = true;
        this.deliver(event.messages);
      }
    } finally {
      clearTimeout(patience);
      messages.end();
      if (!signal.aborted) clearTimeout(this.timer);
    }
    return { status, answered };
  }

  private deliver(messages: Uint8Array[]): void {
    if (messages.length > this.pending.length) {
      this.fault = protocolError("the server keeps sending answers that were not asked for");
      throw this.fault;
    }
    this.stalled = false;
    this.v1FailedAt = this.version === "v1" ? undefined : (this.v1FailedAt ?? Date.now());
    for (const message of messages) this.pending.shift()?.resolve(decodeAnswer(message));
    this.watch();
  }
}
