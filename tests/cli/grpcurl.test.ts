import { execFile } from "node:child_process";
import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, it } from "vitest";
import { CLI, runCli } from "#support/cli.ts";
import { freePort } from "#support/peers.ts";
import { tempFolder } from "#support/temp.ts";
import { len } from "#support/wire.ts";
import { demoForFile, reply, scriptedServer } from "./servers.ts";

const demo = await demoForFile();
const cwd = tempFolder({
  "shelf.proto": `syntax = "proto3";
package shelf;
import "google/protobuf/any.proto";
import "google/protobuf/timestamp.proto";
// Keeps books.
service Shelf {
  rpc Watch(stream Book) returns (stream Book);
  rpc Get(Book) returns (Book);
}
message Book {
  // Never reused.
  int64 id = 1;
  string title = 2;
  map<int64, string> notes = 3;
  google.protobuf.Timestamp lent = 4;
  google.protobuf.Any extra = 5;
  oneof place { string room = 6; int32 box = 7; }
  repeated double prices = 8;
}`,
});
const SHELF = ["-proto", "shelf.proto"];
const grpcurl = (args: string[], options = {}) => runCli(["grpcurl", ...args], { cwd, ...options });
const invoke = (flags: string[], method: string, options = {}) =>
  grpcurl(["-plaintext", ...flags, demo, `playground.v1.Playground/${method}`], options);

describe("list and describe", () => {
  it("describe every service, with methods sorted and types in full", async () => {
    expect((await grpcurl([...SHELF, "describe"])).stdout).toBe(`shelf.Shelf is a service:
// Keeps books.
service Shelf {
  rpc Get ( .shelf.Book ) returns ( .shelf.Book );
  rpc Watch ( stream .shelf.Book ) returns ( stream .shelf.Book );
}
`);
  });

  it("describe a message with a template that is valid input", async () => {
    const { stdout } = await grpcurl([...SHELF, "-msg-template", "describe", ".shelf.Book"]);
    const [description, template] = stdout.split("\n\nMessage template:\n");
    expect(description).toMatch(
      /^shelf.Book is a message:\nmessage Book \{\n {2}\/\/ Never reused/,
    );
    expect(JSON.parse(template)).toEqual({
      id: "0",
      title: "",
      notes: { 0: "" },
      lent: "1970-01-01T00:00:00Z",
      extra: { "@type": "type.googleapis.com/google.protobuf.Empty", value: {} },
      prices: [0],
    });
    const dryRun = ["call", "Get", "--proto", "shelf.proto", "--dry-run"];
    expect((await runCli(dryRun, { cwd, input: template })).code).toBe(0);
  });

  it("write the schema that was used", async () => {
    const out = ["-protoset-out", "out.bin", "--proto-out-dir=out"];
    await grpcurl(["-plaintext", ...out, demo, "describe", "market.v1.Quotes"]);
    expect(existsSync(join(cwd, "out/market/v1/quotes.proto"))).toBe(true);
    expect((await grpcurl(["-protoset", "out.bin", "list"])).stdout).toBe("market.v1.Quotes\n");
  });

  it.skipIf(process.platform === "win32")("work under the name grpcurl", async () => {
    symlinkSync(CLI, join(cwd, "grpcurl"));
    const args = ["grpcurl", ...SHELF, "list", "shelf.Shelf"];
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd });
    expect(stdout).toBe("shelf.Shelf.Get\nshelf.Shelf.Watch\n");
  });
});

describe("invoke", () => {
  it("prints the whole exchange with -v, and null for an unset message with -emit-defaults", async () => {
    const server = await scriptedServer((stream) => reply(stream, [len(2, "x")], {}));
    const flags = ["-plaintext", "-v", "-emit-defaults", "-H", "x-a: b", ...SHELF];
    expect((await grpcurl([...flags, server, "shelf.Shelf.Get"])).stdout).toBe(`
Resolved method descriptor:
rpc Get ( .shelf.Book ) returns ( .shelf.Book );

Request metadata to send:
x-a: b

Response headers received:
content-type: application/grpc

Response contents:
{
  "id": "0",
  "title": "x",
  "notes": {},
  "lent": null,
  "extra": null,
  "prices": []
}

Response trailers received:
(empty)
Sent 0 requests and received 1 response
`);
  });

  it("parts text-format messages with a record separator", async () => {
    const input = "id: 1\n\x1eid: 2\n";
    expect((await invoke(["-format", "text", "-d", "@"], "Chat", { input })).stdout).toBe(input);
  });

  it("sends no message to a stream, and reads no pipe, without -d", async () => {
    expect((await invoke([], "Collect", { input: "{}" })).stdout).toBe("{}\n");
  });

  it("sends each kind of header where it belongs", async () => {
    const flags = [
      "-expand-headers",
      "-H",
      "x-both: ${WORD}",
      "-rpc-header",
      "x-rpc: r",
      "-reflect-header",
      "x-reflect: f",
    ];
    const env = { WORD: "w" };
    const { metadata } = JSON.parse((await invoke(flags, "Inspect", { env })).stdout);
    expect([metadata["x-both"], metadata["x-rpc"], metadata["x-reflect"]]).toEqual([
      "w",
      "r",
      undefined,
    ]);

    let seen;
    const server = await scriptedServer((stream, headers) => {
      seen = headers;
      reply(stream, [], { "grpc-status": "12" });
    });
    await grpcurl(["-plaintext", ...flags, server, "a.B/C"], { env });
    expect([seen["x-both"], seen["x-rpc"], seen["x-reflect"]]).toEqual(["w", undefined, "f"]);
  });

  it("takes the headers that the protocol owns, and leaves them out as Go does", async () => {
    const headers = ["content-type: a/b", "te: x", "host: x", "grpc-timeout: 1n", "x-a: 1"];
    const { code, stdout } = await invoke(
      headers.flatMap((header) => ["-H", header]),
      "Inspect",
    );
    expect([code, JSON.parse(stdout).metadata["x-a"]]).toEqual([0, "1"]);
  });

  it("pings no more often than every 10 s", async () => {
    let pings = 0;
    const server = await scriptedServer((stream) => {
      stream.session.on("ping", () => pings++);
      setTimeout(() => reply(stream, [len(2, "x")], {}), 600);
    });
    const flags = ["-plaintext", "-keepalive-time", "0.05", ...SHELF];
    const { code } = await grpcurl([...flags, server, "shelf.Shelf/Get"]);
    expect(code).toBe(0);
    // One may measure the round trip.
    expect(pings).toBeLessThan(2);
  });

  it("takes curl's spellings with --curl", async () => {
    const url = `http://${demo}/playground.v1.Playground/Inspect`;
    const { stdout } = await grpcurl(["--curl", "-sLu", "ann:pw", url, "-A", "mine/1"]);
    expect(JSON.parse(stdout).metadata).toMatchObject({
      authorization: "Basic YW5uOnB3",
      "user-agent": expect.stringMatching(/^mine\/1/),
    });
  });

  it("skips an unknown field only when that is allowed", async () => {
    expect((await invoke(["-allow-unknown-fields", "-d", '{"zzz": 1}'], "Echo")).stdout).toBe(
      "{}\n",
    );
    expect(await invoke(["-d", '{"zzz": 1}'], "Echo")).toMatchObject({
      code: 1,
      stderr:
        'Error invoking method "playground.v1.Playground/Echo": error getting request data: ' +
        "message type playground.v1.Sample has no known field named zzz\n",
    });
  });
});

describe("failures", () => {
  const fail = ["-d", '{"code": 5, "message": "gone"}'];

  it("tell a status with its details", async () => {
    const { code, stdout, stderr } = await invoke(fail, "Fail");
    expect({ code, stdout }).toEqual({ code: 69, stdout: "" });
    expect(stderr).toContain(
      'ERROR:\n  Code: NotFound\n  Message: gone\n  Details:\n  1)\t{\n    \t  "@type": "type.googleapis.com/google.rpc.ErrorInfo",\n',
    );
  });

  it("tell a status as JSON with -format-error", async () => {
    expect(JSON.parse((await invoke(["-format-error", ...fail], "Fail")).stderr)).toMatchObject({
      code: 5,
      message: "gone",
      details: [{ reason: "ASKED_TO_FAIL" }, { retryDelay: "30s" }],
    });
  });

  it.each([
    ["PERMISSION_DENIED", 7, 71],
    ["NOT_FOUND", 5, 1],
    ["UNIMPLEMENTED", 12, 1],
  ])("with -format-error, reflection that ends %s (%i) exits with %i", async (_, status, code) => {
    const server = await scriptedServer((stream) => reply(stream, [], { "grpc-status": status }));
    expect((await grpcurl(["-plaintext", "-format-error", server, "a.B/C"])).code).toBe(code);
  });

  it("tell an unknown symbol, a dead server and wrong usage in grpcurl's words", async () => {
    expect(await grpcurl([...SHELF, "describe", "shelf.Nope"])).toMatchObject({
      code: 1,
      stderr: 'Failed to resolve symbol "shelf.Nope": Symbol not found: shelf.Nope\n',
    });
    const dead = `127.0.0.1:${await freePort()}`;
    expect(await grpcurl(["-plaintext", dead, "list"])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`Failed to dial target host "${dead}": `),
    });
    expect(await grpcurl(["-plaintext"])).toMatchObject({
      code: 2,
      stderr: "Too few arguments.\nTry 'grpcurl -help' for more details.\n",
    });
  });

  it("during a call are statuses: a reply too large, and a server that goes away", async () => {
    const large = await invoke(["-max-msg-sz", "90000", "-d", '{"padding": 100000}'], "Count");
    expect(large).toMatchObject({ code: 72, stderr: expect.stringContaining("ResourceExhausted") });
    const server = await scriptedServer((stream) => stream.session.destroy());
    expect((await grpcurl(["-plaintext", ...SHELF, server, "shelf.Shelf/Get"])).code).toBe(78);
  });

  it.each([
    [400, 77],
    [401, 80],
    [403, 71],
    [503, 78],
  ])("of a proxy's HTTP %i exit with %i", async (status, code) => {
    const server = await scriptedServer((stream) =>
      stream.respond({ ":status": status }, { endStream: true }),
    );
    expect((await grpcurl(["-plaintext", ...SHELF, server, "shelf.Shelf/Get"])).code).toBe(code);
  });

  it("include a reply that does not fit its type, and show no reply before a failure", async () => {
    for (const [message, trailers, code] of [
      [len(1, "x"), {}, 77],
      [len(2, "x"), { "grpc-status": "5" }, 69],
    ]) {
      const server = await scriptedServer((stream) => reply(stream, [message], trailers));
      expect(await grpcurl(["-plaintext", ...SHELF, server, "shelf.Shelf/Get"])).toMatchObject({
        code,
        stdout: "",
      });
    }
  });

  it("include a name that is not in full", async () => {
    const { code, stderr } = await grpcurl([...SHELF, "describe", "Book"]);
    expect([code, stderr]).toEqual([1, expect.stringContaining("Did you mean shelf.Book?")]);
  });

  it("advise grpcurl's flags, and none that it lacks", async () => {
    const large = await grpcurl(["-plaintext", "-max-msg-sz", "9", demo, "list"]);
    expect(large.stderr).toContain("or with -max-msg-sz.");
    expect((await grpcurl([demo, "list"])).stderr).toContain("Try: -plaintext,");
    const web = await scriptedServer((stream) => {
      stream.respond({ ":status": 415, "content-type": "text/plain" }, { endStream: true });
    });
    expect((await grpcurl(["-plaintext", web, "list"])).stderr).toContain(
      '"wirecall call", with --protocol grpc-web',
    );
    const env = { grpc_proxy: `http://127.0.0.1:${await freePort()}`, no_proxy: "", NO_PROXY: "" };
    const proxied = await runCli(["grpcurl", "shelf.test:443", "list"], { env });
    expect(proxied.stderr).toContain("Try: HTTPS_PROXY=");
  });

  it("include a plaintext server when -plaintext is missing", async () => {
    expect(await grpcurl([demo, "list"])).toMatchObject({ code: 1, stdout: "" });
  });
});
