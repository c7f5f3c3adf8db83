// Whenever what is sent or shown differs from what was written or received, each front end says so.
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { connect, createGatewayHandler } from "#main/library.ts";
import { runCli } from "#support/cli.ts";
import { tempFolder } from "#support/temp.ts";
import { workspace } from "#support/workspace.ts";
import { demoForFile } from "../cli/servers.ts";

const demo = await demoForFile();
const METHOD = "playground.v1.Playground/Echo";
// The demo echoes bytes, so a reply of another type than the request has whatever is wanted.
const folder = tempFolder({
  "logo.bin": Uint8Array.of(0, 1, 2),
  "echo.proto": `syntax = "proto3"; package playground.v1;
    import "google/protobuf/struct.proto";
    service Playground { rpc Echo(Ask) returns (Reply); }
    message Ask { bytes key = 1; google.protobuf.Struct extra = 2; bytes name = 3; int32 more = 4;
      double ratio = 5; int64 id = 6; string note = 7; }
    message Reply { bytes key = 1; google.protobuf.Struct extra = 2; string name = 3;
      double ratio = 5; int64 id = 6; string note = 7; }`,
});
const proto = join(folder, "echo.proto");
const schema = { protos: [proto] };

const handler = await createGatewayHandler(demo, { upstream: { schema } });
const server = createServer((request, response) => handler.handle(request, response));
await once(server.listen(0, "127.0.0.1"), "listening");
afterAll(() => (handler.close(), server.close().closeAllConnections()));

const post = (body: string) =>
  fetch(`http://127.0.0.1:${server.address().port}/v1/${METHOD}`, { method: "POST", body });

async function library(input) {
  const warnings = [];
  const connection = connect(demo, { schema, onWarning: (text) => warnings.push(text) });
  try {
    return { reply: await connection.call(METHOD, input).reply(), warnings };
  } finally {
    connection.close();
  }
}

async function command(args: string[]) {
  const { code, stdout, stderr } = await runCli(args);
  expect(code).toBe(0);
  return stdout + stderr;
}

/** Each gives all that it said of a call that passed. */
const FRONT_ENDS = {
  call: (body) => command(["call", demo, METHOD, "--proto", proto, "-d", body]),
  grpcurl: (body) => command(["grpcurl", "-plaintext", "-proto", proto, "-d", body, demo, METHOD]),
  gateway: async (body) => (await post(body)).headers.get("wirecall-warning") ?? "",
  library: async (body) => (await library(body)).warnings.join("\n"),
};

function run(body: string) {
  const request = JSON.stringify({ address: demo, schema, method: METHOD, body });
  return command(["run", workspace({ "requests/echo.yaml": request }), "--trust"]);
}

describe.each(Object.entries({ ...FRONT_ENDS, run }))("%s, of a request", (_, send) => {
  it("warns of words in place of base64, and of lost digits", async () => {
    const said = await send('{"key": "test", "extra": {"id": 9007199254740993}}');
    expect(said).toContain('{"text": "test"}');
    expect(said).toContain("is sent as 9007199254740992");
  });

  it("is silent where nothing changes", async () => {
    expect(await send('{"key": "Zm9v", "name": "YmFy"}')).not.toMatch(/is sent as|reply/);
  });
});

it.each(Object.entries(FRONT_ENDS))("%s warns of what a reply's print hides", async (_, send) => {
  const said = await send('{"name": "/w==", "more": 1}');
  expect(said).toContain("Reply.name holds bytes that are not UTF-8");
  expect(said).toContain("Reply field 4 is not in the schema");
});

describe("a file in a body", () => {
  const body = JSON.stringify({ key: { file: join(folder, "logo.bin") } });

  it("is read by the command line, from the current folder", async () => {
    const args = ["call", demo, METHOD, "--proto", proto, "-d", '{"key": {"file": "logo.bin"}}'];
    const { stdout } = await runCli([...args, "--bytes", "hex"], { cwd: folder });
    expect(JSON.parse(stdout)).toEqual({ key: { hex: "000102" } });
  });

  it("is refused by the gateway", async () => {
    const response = await post(body);
    expect(response.status).toBe(400);
    expect(await response.text()).toContain("cannot name a file here");
  });

  it("is refused by the library", () =>
    expect(library(body)).rejects.toThrow(/cannot name a file/));
});

describe("the library, of an object", () => {
  it("keeps -0 and a whole number past 2^53", async () => {
    const { reply, warnings } = await library({ ratio: -0, id: 2 ** 62 });
    expect(reply).toEqual({ ratio: -0, id: "4611686018427387904" });
    expect(warnings).toEqual([]);
  });

  it.each([NaN, 5n])("warns that %s in a Struct goes as a string", async (value) => {
    const { reply, warnings } = await library({ extra: { value }, id: 5n, ratio: NaN });
    expect(reply.extra).toEqual({ value: String(value) });
    expect(warnings).toEqual([expect.stringContaining("is sent as a string")]);
  });

  const loop = { extra: {} };
  loop.extra = loop;
  it.each([
    [{ extra: { at: new Date("soon") } }, /^extra.at is an invalid Date/],
    [{ extra: Promise.resolve({}) }, /not awaited/],
    [loop, /holds itself/],
  ])("refuses what has no value %#", (input, message) =>
    expect(library(input)).rejects.toMatchObject({
      code: "body",
      message: expect.stringMatching(message),
    }),
  );
});

it.each([
  ["body.json", "-d @body.json"],
  ["{note: hi}", `PowerShell before 7.3 does. There, write -d '{\\"note\\": \\"hi\\"}'`],
  ["'{note:", "cmd.exe"],
  ['{\\"note\\": \\"hi\\"}', "backslashes"],
])("call -d %s says what the shell did", async (body, advice) => {
  const { code, stderr } = await runCli(["call", demo, METHOD, "--proto", proto, "-d", body]);
  expect(code).toBe(1);
  expect(stderr).toContain(advice);
});
