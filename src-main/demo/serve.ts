import { once } from "node:events";
import {
  type DescMessage,
  type DescMethod,
  fromBinary,
  fromJson,
  type JsonValue,
  type Message,
  type Registry,
  toBinary,
  toJson,
} from "@bufbuild/protobuf";
import { Metadata, type ServerDuplexStream } from "@grpc/grpc-js";
import { messageOf } from "../core/errors.ts";
import { STATUS } from "../core/transport/status.ts";
import { type DemoCall, type Handler, Refusal, type Reply } from "./handler.ts";

type Stream = ServerDuplexStream<Uint8Array, Uint8Array>;

function toMessage(type: DescMessage, json: object, registry: Registry): Message {
  // Unlike JSON itself, the handlers' objects may hold undefined.
  return fromJson(type, JSON.parse(JSON.stringify(json)) as JsonValue, { registry });
}

function encode(type: DescMessage, reply: Reply, registry: Registry): Uint8Array {
  return reply instanceof Uint8Array ? reply : toBinary(type, toMessage(type, reply, registry));
}

function decode(type: DescMessage, bytes: Uint8Array, registry: Registry): unknown {
  try {
    return toJson(type, fromBinary(type, bytes), { registry, alwaysEmitImplicit: true });
  } catch (error) {
    throw new Refusal(STATUS.INVALID_ARGUMENT, `Not a ${type.typeName}: ${messageOf(error)}`);
  }
}

function describeCall(stream: Stream, { input }: DescMethod, registry: Registry): DemoCall {
  const gone = new AbortController();
  stream.on("cancelled", () => gone.abort()).on("close", () => gone.abort());
  // By default the end of the requests would destroy the replies' side too.
  const rawRequests = (): AsyncIterable<Uint8Array> => stream.iterator({ destroyOnReturn: false });
  async function* requests<T>(): AsyncIterable<T> {
    for await (const bytes of rawRequests()) yield decode(input, bytes, registry) as T;
  }
  return {
    metadata: stream.metadata,
    authority: stream.getHost(),
    peer: stream.getPeer(),
    deadline: Number(stream.getDeadline()),
    signal: gone.signal,
    rawRequests,
    requests,
    async request<T>() {
      for await (const request of requests<T>()) return request;
      throw new Refusal(STATUS.UNIMPLEMENTED, "This method takes one request, and got none.");
    },
    async validate(request) {
      const { enforceRules } = await import("./rules.ts");
      enforceRules(input, toMessage(input, request, registry));
    },
  };
}

function echoedMetadata(metadata: Metadata): Metadata {
  const echoed = metadata.clone();
  for (const name of Object.keys(metadata.getMap())) {
    if (!name.startsWith("x-echo-")) echoed.remove(name);
  }
  return echoed;
}

function finish(stream: Stream, error: unknown, registry: Registry): void {
  const { code, message, details } =
    error instanceof Refusal ? error : new Refusal(STATUS.INTERNAL, messageOf(error));
  const metadata = echoedMetadata(stream.metadata);
  const packed = Object.entries(details).map(([name, detail]) => ({
    "@type": `type.googleapis.com/google.rpc.${name}`,
    ...detail,
  }));
  const type = registry.getMessage("google.rpc.Status");
  if (type && packed.length > 0) {
    const status = encode(type, { code, message, details: packed }, registry);
    metadata.set("grpc-status-details-bin", Buffer.from(status));
  }
  stream.emit("error", { code, message, metadata });
}

/** Runs one call. Every kind of call is a pair of streams on the wire, so all are served alike. */
export async function serve(
  stream: Stream,
  method: DescMethod,
  handler: Handler,
  registry: Registry,
): Promise<void> {
  const call = describeCall(stream, method, registry);
  try {
    stream.sendMetadata(echoedMetadata(stream.metadata));
    const result = handler(call);
    for await (const reply of result instanceof Promise ? [await result] : result) {
      call.signal.throwIfAborted();
      const hasRoom = stream.write(encode(method.output, reply, registry));
      if (!hasRoom) await once(stream, "drain", { signal: call.signal });
    }
    // grpc-js would put "OK" in grpc-message, which other servers leave out.
    finish(stream, new Refusal(STATUS.OK, ""), registry);
  } catch (error) {
    if (!call.signal.aborted) finish(stream, error, registry);
  }
}
