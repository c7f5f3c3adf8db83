import { once } from "node:events";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { runCli, startCli } from "#support/cli.ts";
import { freePort } from "#support/peers.ts";
import { tempFolder } from "#support/temp.ts";
import { hex, join as concat, len, varint } from "#support/wire.ts";
import {
  DEMO_PROTOS,
  DEMO_PROTOSET,
  demoForFile,
  jsonLines,
  reply,
  scriptedServer,
} from "./servers.ts";

const demo = await demoForFile();
const call = (args: string[], options = {}) => runCli(["call", demo, ...args], options);
const eventually = (check: () => void) => vi.waitFor(check, { timeout: 30_000, interval: 10 });
const OFFLINE = ["--protoset", DEMO_PROTOSET];
const UTF16 = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le");

describe.each([
  ["reflection", []],
  [".proto files", ["--proto", DEMO_PROTOS]],
  ["a protoset", OFFLINE],
])("with %s", (_, schema) => {
  it.each([
    ["Echo", '{"id": 9007199254740993}', '{"id":"9007199254740993"}\n'],
    ["Count", '{"count": 2}', '{"number":1}\n{"number":2}\n'],
    ["Collect", '[{"text": "a"}, {}]', '{"count":2,"samples":[{"text":"a"},{}]}\n'],
    ["Chat", '{"text": "a"}{"text": "b"}', '{"text":"a"}\n{"text":"b"}\n'],
  ])("calls %s", async (method, body, stdout) => {
    const result = await call([method, "-d", body, "--out", "ndjson", ...schema]);
    expect(result).toMatchObject({ code: 0, stdout, stderr: "" });
  });
});

describe("the body", () => {
  it("is read from a UTF-16 file, and the reply is indented by two", async () => {
    const cwd = tempFolder({ "a b.json": UTF16('{\r\n"text": "é"}\r\n') });
    const url = `http://${demo}/playground.v1.Playground/Echo`;
    const { stdout } = await runCli(["call", url, "-d", "@a b.json"], { cwd });
    expect(stdout).toBe('{\n  "text": "é"\n}\n');
  });

  it("may be text format, which --out text prints as it is read", async () => {
    const input = 'text: "a"\n\x1eid: 2\n';
    expect((await call(["Chat", "--out", "text"], { input })).stdout).toBe(input);
  });

  it("is one empty message when nothing is piped in", async () => {
    expect(JSON.parse((await call(["Collect"])).stdout)).toEqual({ count: 1, samples: [{}] });
  });

  it("is sent message by message from an open pipe, where a fault gets its line", async () => {
    const cli = startCli(["call", demo, "Chat", "-d", "@-", "--out", "ndjson"]);
    cli.child.stdin.write('{"text":\n"a"}\n');
    await eventually(() => expect(cli.stdout()).toBe('{"text":"a"}\n'));
    cli.child.stdin.write('  {"txet": "b"}');
    const { code, stderr } = await cli.done;
    expect(code).toBe(1);
    expect(stderr).toMatch(/standard input:3:4: .* has no field "txet".\nDid you mean "text"/);
  });

  it("is asked for aloud when a silent pipe keeps the call waiting", async () => {
    const cli = startCli(["call", demo, "Echo"]);
    await eventually(() => expect(cli.stderr()).toContain("Waiting for the request's body"));
    cli.child.stdin.end('{"flag": true}');
    expect(JSON.parse((await cli.done).stdout)).toEqual({ flag: true });
  });

  it("is checked to the end of its file before any call starts", async () => {
    const onCall = vi.fn();
    const server = await scriptedServer(onCall);
    const cwd = tempFolder({ "all.ndjson": '{"id": 1}\n{"id": "x"}\n' });
    const result = await runCli(["call", server, "Chat", "-d", "@all.ndjson", ...OFFLINE], { cwd });
    expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining("all.ndjson:2:8") });
    expect(onCall).not.toHaveBeenCalled();
  });

  it.each([
    ["hex", ["-d", "0a026869"], ""],
    ["bytes on a pipe", [], hex("0a026869")],
    ["JSON by number on a pipe", [], '{"1": "hi"}'],
  ])("is %s with --raw", async (_, args, input) => {
    const { stdout } = await call(["playground.v1.Playground/Echo", "--raw", ...args], { input });
    expect(JSON.parse(stdout)).toEqual({ 1: "hi" });
  });

  it("is printed with its method and metadata by --dry-run, which needs no server", async () => {
    const args = ["call", "Echo", "--dry-run", "-H", "X-A: b", "-d", '{"id": 1}', ...OFFLINE];
    expect((await runCli(args, { cwd: tempFolder() })).stdout).toBe(
      'Method: playground.v1.Playground/Echo (unary)\nMetadata:\n  x-a: b\nMessage 1 (2 bytes): 1001\n{\n  "id": "1"\n}\n',
    );
  });
});

describe.skipIf(process.platform === "win32")("--edit", () => {
  function editor(script: string) {
    const path = join(tempFolder({ edit: `#!/bin/sh\n${script}\n` }), "edit");
    chmodSync(path, 0o755);
    return { env: { EDITOR: `${path} --wait`, TMPDIR: tempFolder() } };
  }

  it("offers an example, and sends what was saved", async () => {
    const result = await call(["GetQuote", "--edit"], editor('sed -i.bak s/ACME/BOLT/ "$2"'));
    expect(JSON.parse(result.stdout).symbol).toBe("BOLT");
  });

  it("keeps a faulty text on disk", async () => {
    const { code, stderr } = await call(["Echo", "--edit", "-d", "{"], editor('echo , >> "$2"'));
    expect(code).toBe(1);
    expect(readFileSync(/-d @(.*)/.exec(stderr)[1], "utf8")).toBe("{\n,\n");
  });

  it("sends nothing when the editor fails", async () => {
    const result = await call(["Echo", "--edit"], editor("exit 1"));
    expect(result).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringContaining("EDITOR"),
    });
  });
});

describe("the outcome", () => {
  it("is 64 plus the status, with its details on standard error", async () => {
    const { code, stdout, stderr } = await call(["Fail", "-d", '{"code": 5, "message": "gone"}']);
    expect({ code, stdout }).toEqual({ code: 69, stdout: "" });
    expect(stderr).toMatch(/^Error: NOT_FOUND \(5\): gone\ngoogle.rpc.ErrorInfo \{\n {2}"reason"/);
  });

  it("is DEADLINE_EXCEEDED after --max-time", async () => {
    const silent = await scriptedServer(() => {});
    expect((await runCli(["call", silent, "a.B/C", "--raw", "--max-time", "0.2"])).code).toBe(68);
  });

  it("is told as JSON lines by --out events, with repeated and binary metadata", async () => {
    const headers = ["-H", "x-echo-bin: /wA", "-H", "x-echo-bin: AQ=="];
    const body = '{"count": 1, "endCode": 10}';
    const { code, stdout } = await call(["Count", "-d", body, "--out", "events", ...headers]);
    const metadata = { "x-echo-bin": ["/wA=", "AQ=="] };
    const details = [{ type: "google.rpc.ErrorInfo" }, { value: { retryDelay: "30s" } }];
    expect(code).toBe(74);
    expect(jsonLines(stdout)).toMatchObject([
      { event: "headers", metadata },
      { event: "message", message: { number: 1 } },
      { event: "trailers", metadata },
      { event: "status", code: 10, name: "ABORTED", details },
    ]);
  });

  it("is traced by -v on standard error, without credentials", async () => {
    const secret = "authorization: Bearer s3cret-token";
    const { stdout, stderr } = await call(["Inspect", "-v", "-H", secret, "-H", "x-echo-a: b"]);
    expect(JSON.parse(stdout).metadata.authorization).toBe("Bearer s3cret-token");
    expect(stderr).toMatch(/> x-echo-a: b\n[^]*< x-echo-a: b\n[^]*\* OK in \d+ ms/);
    expect(stderr).not.toContain("s3cret");
  });

  it("is 1 for a server that cannot be reached", async () => {
    const address = `127.0.0.1:${await freePort()}`;
    const { code, stdout, stderr } = await runCli(["call", address, "Echo", "--out", "events"]);
    expect(code).toBe(1);
    expect(jsonLines(stdout)).toMatchObject([{ event: "error", code: "connection" }]);
    expect(stderr).toContain(address);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  it("suggests a method for a wrong name", async () => {
    expect((await call(["Ecoh"])).stderr).toContain("Did you mean playground.v1.Playground/Echo?");
  });
});

describe("a server that misbehaves", () => {
  const count = (server: string, ...more: string[]) =>
    startCli(["call", server, "Count", "-d", "{}", "--out", "ndjson", ...OFFLINE, ...more]);

  it("leaves what had arrived when it goes away", async () => {
    let session;
    const cli = count(
      await scriptedServer((stream) => {
        session = stream.session;
        reply(stream, [varint(1, 1)]);
      }),
    );
    await eventually(() => expect(cli.stdout()).toBe('{"number":1}\n'));
    session.destroy();
    expect(await cli.done).toMatchObject({ code: 1, stderr: expect.stringMatching(/^Error: /) });
  });

  it("has its malformed reply named, after the sound ones", async () => {
    const server = await scriptedServer((stream) =>
      reply(stream, [varint(1, 1), hex("12 05 61")], {}),
    );
    const { code, stdout, stderr } = await count(server).done;
    expect({ code, stdout }).toEqual({ code: 1, stdout: '{"number":1}\n' });
    expect(stderr).toContain("Reply 2 cannot be read");
  });

  it("has fields that the schema lacks told of once, or printed", async () => {
    const tick = concat(varint(1, 1), varint(9, 7));
    const server = await scriptedServer((stream) => reply(stream, [tick, tick], {}));
    expect((await count(server).done).stderr).toMatch(/^Warning: .*field 9.*--emit-unknown.*\n$/);
    expect(jsonLines((await count(server, "--emit-unknown").done).stdout)[0]).toEqual({
      number: 1,
      9: 7,
    });
  });

  it("gets no control character to the terminal", async () => {
    const nasty = "\x1b]0;x\x07\x9b2J\x7f\r";
    const trailers = { "grpc-status": "2", "grpc-message": encodeURIComponent(nasty) };
    const server = await scriptedServer((stream) => reply(stream, [len(2, nasty)], trailers));
    for (const out of ["events", "text"]) {
      const { stdout, stderr } = await count(server, "-v", "--out", out).done;
      expect(stderr).toContain("\\u001b]0;x");
      expect((stdout + stderr).replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
    }
  });
});

describe("an endless stream", () => {
  async function start() {
    let closed;
    const server = await scriptedServer((stream) => {
      closed = once(stream, "close").catch(() => {});
      reply(stream, [varint(1, 1)]);
      const timer = setInterval(() => stream.write(hex("00 00000002 0801")), 5);
      stream.on("close", () => clearInterval(timer));
    });
    const cli = startCli(["call", server, "Count", "-d", "{}", ...OFFLINE]);
    await once(cli.child.stdout, "data");
    return { ...cli, closed };
  }

  it.skipIf(process.platform === "win32")("is cancelled by Ctrl+C", async () => {
    const { child, done, closed } = await start();
    child.kill("SIGINT");
    expect(await done).toMatchObject({ code: 65, stderr: "Cancelled.\n" });
    await closed;
  });

  it("ends quietly when its reader leaves", async () => {
    const { child, done, closed } = await start();
    child.stdout.destroy();
    expect(await done).toMatchObject({ code: 0, stderr: "" });
    await closed;
  });
});
