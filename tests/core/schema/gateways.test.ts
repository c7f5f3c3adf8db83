import { once } from "node:events";
import { connect, createServer } from "node:http2";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { reflect, reflectionServer } from "#support/reflection.ts";
import { descriptorsOf } from "#support/schema.ts";

const files = descriptorsOf(
  `syntax = "proto3"; package p; message M {} service S { rpc Go(M) returns (M); }`,
);

/** A proxy before a reflection server. `refuse` gives a path's HTTP status. */
async function gateway({ refuse, holds } = {} as any) {
  const upstream = connect((await reflectionServer({ files })).address.replace("grpc", "http"));
  upstream.on("error", () => {});
  const server = createServer().on("stream", async (stream, headers) => {
    stream.on("error", () => {});
    const status = refuse?.(headers[":path"]);
    if (status) {
      stream.respond({ ":status": status, "content-type": "text/plain" });
      return void stream.resume().end("No.");
    }
    const body = holds && (await buffer(stream.iterator({ destroyOnReturn: false })));
    const call = upstream.request(headers).on("error", () => {});
    if (holds) call.end(body);
    else stream.pipe(call);
    stream.respond({ "content-type": "application/grpc" }, { waitForTrailers: true });
    stream.on("wantTrailers", () => stream.sendTrailers({ "grpc-status": "0" }));
    call.pipe(stream);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void (server.close(), upstream.destroy()));
  return `grpc://127.0.0.1:${(server.address() as any).port}`;
}

test.each([401, 403, 404, 502])("HTTP %d for v1 leads to v1alpha", async (status) => {
  const schema = await reflect(
    await gateway({ refuse: (path) => path.includes(".v1.") && status }),
  );
  expect([(await schema.method("Go")).name, schema.source.reflection]).toEqual(["Go", "v1alpha"]);
});

test("HTTP 401 for both versions is reported as that", async () => {
  await expect(reflect(await gateway({ refuse: () => 401 }))).rejects.toThrow("HTTP 401");
});

test("a gateway that holds a request until its end loads", async () => {
  const schema = await reflect(await gateway({ holds: true }));
  expect((await schema.method("Go")).name).toBe("Go");
});

test("a slow server that drops its answers when the request ends still loads", async () => {
  const { address } = await reflectionServer({
    answer(_, call) {
      const answer = { listServicesResponse: { service: [{ name: "p.S" }] } };
      setTimeout(() => call.writableEnded || call.write(answer), 1200);
      return null;
    },
  });
  const schema = await reflect(address);
  expect([await schema.serviceNames(), schema.source.reflection]).toEqual([["p.S"], "v1"]);
});
