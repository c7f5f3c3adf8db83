import type { FileRegistry } from "@bufbuild/protobuf";
import { logVerbosity, Server, ServerCredentials, setLogVerbosity } from "@grpc/grpc-js";
import type { ServerDuplexStream } from "@grpc/grpc-js";
import { messageOf, WirecallError } from "../core/errors.ts";
import { DEFAULT_MAX_MESSAGE_BYTES } from "../core/limits.ts";
import { pathOf } from "../core/schema/schema.ts";
import { loadDemoRegistry } from "./descriptors.ts";
import type { Service } from "./handler.ts";
import { createHealth } from "./health.ts";
import { createOrders } from "./orders.ts";
import { playground } from "./playground.ts";
import { createQuotes } from "./quotes.ts";
import { createReflection } from "./reflection.ts";
import { serve } from "./serve.ts";

export interface Demo {
  /** `127.0.0.1:port`, in plaintext. */
  address: string;
  stop(): Promise<void>;
}

const HOST = "127.0.0.1";
const HEALTH = "grpc.health.v1.Health";
const REFLECTION = ["v1", "v1alpha"].map(
  (version) => `grpc.reflection.${version}.ServerReflection`,
);

function createServices(registry: FileRegistry): Map<string, Service> {
  const services = new Map([
    ["market.v1.Quotes", createQuotes()],
    ["orders.v2.Orders", createOrders()],
    ["playground.v1.Playground", playground],
  ]);
  services.set(HEALTH, createHealth([...services.keys()]));
  const reflection = createReflection(registry, [...services.keys(), ...REFLECTION]);
  for (const name of REFLECTION) services.set(name, reflection);
  return services;
}

function register(server: Server, registry: FileRegistry): void {
  for (const [name, service] of createServices(registry)) {
    for (const method of registry.getService(name)?.methods ?? []) {
      const handler = service[method.name];
      if (!handler) continue;
      server.register(
        `/${pathOf(method)}`,
        (stream: ServerDuplexStream<Uint8Array, Uint8Array>) =>
          void serve(stream, method, handler, registry),
        (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length),
        (bytes: Uint8Array) => bytes,
        "bidi",
      );
    }
  }
}

function listen(server: Server, port: number): Promise<number> {
  // grpc-js would log a failure to bind on top of reporting it.
  if (!process.env.GRPC_VERBOSITY) setLogVerbosity(logVerbosity.NONE);
  return new Promise((resolve, reject) => {
    server.bindAsync(`${HOST}:${port}`, ServerCredentials.createInsecure(), (cause, bound) => {
      if (!cause) return resolve(bound);
      const reason = cause.message.includes("EADDRINUSE") ? "it is in use" : messageOf(cause);
      const message = `The demo cannot listen on port ${port}: ${reason}.`;
      reject(new WirecallError("address", message, { fix: "Choose another port.", cause }));
    });
  });
}

/** Starts the sample server on loopback, by default on any free port. */
export async function startDemo({ port = 0 }: { port?: number } = {}): Promise<Demo> {
  const server = new Server({ "grpc.max_receive_message_length": DEFAULT_MAX_MESSAGE_BYTES });
  register(server, await loadDemoRegistry());
  return {
    address: `${HOST}:${await listen(server, port)}`,
    stop: () => Promise.resolve(server.forceShutdown()),
  };
}
