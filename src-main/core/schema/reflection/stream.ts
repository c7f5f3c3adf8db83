import { messageOf, WirecallError } from "../../errors.ts";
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
const USE_FILES = "Use the service's .proto files or a protoset instead.";

export function protocolError(what: string): WirecallError {
  return new WirecallError("protocol", `Reflection protocol error: ${what}.`, { fix: USE_FILES });
}

export function describeStatus({ code, message }: Status): string {
  return message ? `${statusName(code)}: ${message.replace(/\.$/, "")}` : statusName(code);
}

function refusal(statuses: Status[]): WirecallError {
  const status = statuses.find(({ code }) => code !== STATUS.UNIMPLEMENTED);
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
      fix: denied ? "Add the metadata or auth that it wants, or use .proto files." : USE_FILES,
      detail: { status },
    },
  );
}

/** Pipelines questions on one stream, which opens when there are some and ends when idle. */
export class ReflectionStream {
  version: ReflectionVersion;
  private readonly link: ReflectionLink;
  /** In the order sent, which is the order of the answers. */
  private pending: Pending[] = [];
  private requests: Queue<Uint8Array> | undefined;
  private abort: AbortController | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(link: ReflectionLink, version: ReflectionVersion) {
    this.link = link;
    this.version = version;
  }

  ask(question: Question): Promise<Answer> {
    return new Promise((resolve, reject) => {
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
    const silent = (): void =>
      this.stop(protocolError(`the server left a request unanswered for ${seconds} s`));
    this.timer =
      this.pending.length > 0
        ? setTimeout(silent, seconds * 1000)
        : setTimeout(() => this.stop(), IDLE_MS).unref();
  }

  private async run({ signal }: AbortController): Promise<void> {
    let refusals: Status[] = [];
    try {
      while (this.pending.length > 0) {
        const { status, answered } = await this.exchange(signal);
        if (signal.aborted) return;
        // Some servers end the stream with a status where they should answer with an error.
        const failsOne = answered ? status.code !== STATUS.OK : status.code === STATUS.NOT_FOUND;
        if (answered || (failsOne && this.proven)) {
          refusals = [];
          if (failsOne) this.pending.shift()?.resolve({ kind: "error", ...status });
          continue;
        }
        refusals.push(status);
        this.version = this.version === "v1" ? "v1alpha" : "v1";
        if (refusals.length === 2) throw refusal(refusals);
      }
      this.stop();
    } catch (error) {
      if (!signal.aborted) this.stop(error);
    }
  }

  /** Whether the server has ever answered. */
  private proven = false;

  private async exchange(signal: AbortSignal): Promise<{ status: Status; answered: boolean }> {
    const { channel, halfDuplex } = this.link;
    const metadata = await this.link.metadata();
    signal.throwIfAborted();
    const messages = createQueue<Uint8Array>();
    for (const { request } of this.pending) messages.push(request);
    if (halfDuplex) messages.end();
    this.requests = messages;
    const method = `grpc.reflection.${this.version}.ServerReflection/ServerReflectionInfo`;
    let status: Status = { code: STATUS.OK, message: "" };
    let answered = false;
    try {
      for await (const event of channel.call(
        { method, kind: "bidi", metadata, messages },
        signal,
      )) {
        if (signal.aborted) break;
        if (event.type === "end") status = event.status;
        // The clock starts once connected: connecting has its own limit, and may ask for a passphrase.
        if (event.type === "sent" && !answered) this.watch();
        if (event.type !== "received") continue;
        answered = this.proven = true;
        this.deliver(event.messages);
      }
    } finally {
      messages.end();
      if (!signal.aborted) clearTimeout(this.timer);
    }
    return { status, answered };
  }

  private deliver(messages: Uint8Array[]): void {
    if (messages.length > this.pending.length) {
      throw protocolError("the server keeps sending answers that were not asked for");
    }
    this.pending.splice(0, messages.length).forEach(({ resolve, reject }, index) => {
      try {
        resolve(decodeAnswer(messages[index] ?? new Uint8Array()));
      } catch (error) {
        reject(protocolError(`an answer is malformed (${messageOf(error)})`));
      }
    });
    this.watch();
  }
}
