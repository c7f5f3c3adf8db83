import { connect } from "node:http2";
import { createServer } from "node:http";
import { expect, it, onTestFinished } from "vitest";
import { createPool } from "#main/core/client/pool.ts";
import { startDemo } from "#main/demo/server.ts";
import { listen } from "#support/wire-servers.ts";
import { frame } from "#support/wire.ts";

it("loads a schema by reflection through a gRPC-Web gateway on HTTP/1.1, under a prefix", async () => {
  const demo = await startDemo();
  const upstream = connect(`http://${demo.address}`).on("error", () => {});
  const pool = createPool();
  onTestFinished(() => (pool.close(), upstream.destroy(), demo.stop()));
  const gateway = createServer((request, response) => {
    const path = request.url!.replace(/^\/Team\.Api\//, "/");
    const call = upstream.request({
      ":method": "POST",
      ":path": path,
      "content-type": "application/grpc",
    });
    let status = "2";
    call.on("trailers", (trailers) => (status = trailers["grpc-status"]));
    call.on("end", () => response.end(frame(0x80, `grpc-status: ${status}\r\n`)));
    response.writeHead(path === request.url ? 404 : 200, {
      "content-type": "application/grpc-web",
    });
    request
      .pipe(call)
      .on("error", () => {})
      .pipe(response, { end: false });
  });
  const address = `http://${(await listen(gateway)).address}/Team.Api/`;

  const schema = await pool.client({ address, protocol: "grpc-web" }).schema();
  expect((await schema.method("market.v1.Quotes/GetQuote")).output.name).toBe("Quote");
});
