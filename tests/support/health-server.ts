import { Server, ServerCredentials } from "@grpc/grpc-js";

/** A server with no reflection. It says SERVING, and `Jobs/Put` answers with its request. */
export async function startHealthServer() {
  const server = new Server();
  const same = (bytes) => bytes;
  const unary = (path, reply) =>
    server.register(path, (call, done) => done(null, reply(call.request)), same, same, "unary");
  unary("/grpc.health.v1.Health/Check", () => Buffer.from([8, 1]));
  unary("/Jobs/Put", same);
  const port = await new Promise((resolve, reject) =>
    server.bindAsync("127.0.0.1:0", ServerCredentials.createInsecure(), (error, port) =>
      error ? reject(error) : resolve(port),
    ),
  );
  return { address: `grpc://127.0.0.1:${port}`, stop: () => server.forceShutdown() };
}
