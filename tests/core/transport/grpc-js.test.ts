// Fails if an update of grpc-js moves the insides that core/transport/http/grpc-js.ts relies on.
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import http2 from "node:http2";
import { expect, it, onTestFinished, vi } from "vitest";
import { packagePath } from "#main/core/resources.ts";
import { grpcStreams } from "#main/core/transport/http/grpc-js.ts";
import { startHttp2 } from "#support/wire-servers.ts";

it("grpc-js's transport runs on our session, leaves each reply to us, and pings while a call runs", async () => {
  const { address, seen } = await startHttp2((stream, headers) => {
    stream.respond({ "content-type": "application/grpc" });
    stream.write(JSON.stringify(headers));
  });
  const { connect } = http2;
  const session = connect(`http://${address}`);
  onTestFinished(() => session.destroy());
  await once(session, "remoteSettings");
  const [ping, unref] = [vi.spyOn(session, "ping"), vi.spyOn(session, "unref")];

  const open = await grpcStreams(session, { userAgent: "mine/1", keepalive: 0.01 });
  expect([http2.connect, seen.connections]).toEqual([connect, 1]);
  const { stream, release } = open("svc.test", "/t.S/M", { "x-a": ["1"] });
  expect(stream.session).toBe(session);
  for (const event of ["response", "trailers", "data", "end", "close", "error", "aborted"])
    expect([event, stream.listenerCount(event)]).toEqual([event, 0]);

  await once(stream, "readable");
  expect(JSON.parse(stream.read())).toMatchObject({
    ...{ ":authority": "svc.test", ":path": "/t.S/M", "x-a": "1", te: "trailers" },
    "user-agent": expect.stringMatching(/^mine\/1 grpc-node-js\//),
  });
  await vi.waitFor(() => expect(ping).toHaveBeenCalled(), 10_000);
  unref.mockClear();
  release!();
  expect(unref).toHaveBeenCalledOnce();
});

it("no other source file reaches into grpc-js", () => {
  const root = packagePath("src-main");
  const reaching = readdirSync(root, { recursive: true, encoding: "utf8" }).filter(
    (name) =>
      name.endsWith(".ts") && readFileSync(`${root}/${name}`, "utf8").includes("@grpc/grpc-js/"),
  );
  expect(reaching.map((name) => name.replaceAll("\\", "/"))).toEqual([
    "core/transport/http/grpc-js.ts",
  ]);
});
