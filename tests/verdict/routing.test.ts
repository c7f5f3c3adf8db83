// One address that routes on a header, to two back ends whose schemas number a field differently.
import { connect as connectHttp2 } from "node:http2";
import { createServer } from "node:http";
import { beforeEach, expect, onTestFinished, test } from "vitest";
import { connect, createGatewayHandler } from "#main/library.ts";
import { runCli } from "#support/cli.ts";
import { callUntil, openEngine } from "#support/engine.ts";
import { reflectionServer } from "#support/reflection.ts";
import { descriptorsOf } from "#support/schema.ts";
import { listen, respond, startHttp2 } from "#support/wire-servers.ts";
import { workspace } from "#support/workspace.ts";

const NUMBERS = { one: 1, two: 2 };
const protoOf = (number: number) =>
  `syntax = "proto3"; package t; message M { string id = ${number}; } service S { rpc Get(M) returns (M); }`;

let address: string;
/** The field number that each call's message began with, and the back end that it went to. */
let arrived: string[];
let reflections: string[];

beforeEach(async () => {
  [arrived, reflections] = [[], []];
  const sessions = {};
  for (const [app, number] of Object.entries(NUMBERS)) {
    const backend = await reflectionServer({ files: descriptorsOf(protoOf(number)) });
    sessions[app] = connectHttp2(backend.address.replace("grpc", "http")).on("error", () => {});
  }
  const router = await startHttp2((stream, headers) => {
    const app = `${headers["x-app"] ?? "one"}`;
    respond(stream);
    if (headers[":path"] === "/t.S/Get") {
      stream.once("data", (bytes) => (arrived.push(`${app} ${bytes[5] >> 3}`), stream.end(bytes)));
    } else {
      reflections.push(app);
      stream.pipe(sessions[app].request(headers).on("error", () => {})).pipe(stream);
    }
  });
  address = `grpc://${router.address}`;
});

const APPS = ["one", "two", "one"];
const RIGHT = ["one 1", "two 2", "one 1"];
const specOf = (...metadata) => ({ address, method: "t.S/Get", body: '{"id": "a"}', metadata });
const toApp = (value: string) => ({ name: "x-app", value });
const runAll = (specs: object[]) => {
  const files = specs.map((spec, at) => [`requests/${at}.yaml`, JSON.stringify(spec)]);
  return runCli(["run", workspace(Object.fromEntries(files))]);
};

test("a run encodes each request with its own back end's schema", async () => {
  expect((await runAll(APPS.map((app) => specOf(toApp(app))))).code).toBe(0);
  expect(arrived).toEqual(RIGHT);
});

test("a header made of {{$uuid}} does not load the schema again", async () => {
  const spec = specOf(toApp("two"), { name: "x-call", value: "c-{{$uuid}}" });
  expect((await runAll([spec, spec, spec])).code).toBe(0);
  expect([arrived.length, reflections]).toEqual([3, ["two"]]);
});

test("the window encodes each request with its own back end's schema", async () => {
  const { api } = openEngine();
  for (const app of APPS) await callUntil(api, { spec: specOf(toApp(app)) });
  expect(arrived).toEqual(RIGHT);
});

test("the library encodes each call with its own back end's schema", async () => {
  const connection = connect(address);
  onTestFinished(() => connection.close());
  for (const app of APPS)
    await connection.call("t.S/Get", { id: "a" }, { metadata: { "x-app": app } }).reply();
  expect(arrived).toEqual(RIGHT);
});

test("the gateway encodes each call with its own back end's schema", async () => {
  const gateway = await createGatewayHandler(address);
  onTestFinished(() => gateway.close());
  const front = await listen(createServer((...exchange) => gateway.handle(...exchange)));
  for (const app of APPS) {
    const post = { method: "POST", body: '{"id": "a"}', headers: { "grpc-metadata-x-app": app } };
    const response = await fetch(`http://${front.address}/v1/t.S/Get`, post);
    expect(await response.json()).toEqual({ id: "a" });
  }
  expect(arrived).toEqual(RIGHT);
});
