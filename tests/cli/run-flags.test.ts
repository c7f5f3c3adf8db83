import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer as createHttp2Server } from "node:http2";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { packagePath } from "#main/core/resources.ts";
import { startDemo } from "#main/demo/server.ts";
import { runCli, startCli } from "#support/cli.ts";
import { echo, failing, useRuns } from "#support/runs.ts";

const { served } = useRuns();

const run = (cwd: string, ...args: string[]) => runCli(["run", ...args], { cwd });
const heads = (stdout: string) =>
  stdout.match(/^(PASS|FAIL|ERROR|SKIP) +\S+( \[.*?\])?/gm).map((line) => line.replace(/ +/, " "));
const ENDLESS = { method: "Playground/Count", body: '{"endless": true, "interval": "0.2s"}' };

/** A server that takes connections, and never says a word. */
async function silentServer() {
  const sockets = [];
  const server = createServer((socket) => sockets.push(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => (sockets.forEach((socket) => socket.destroy()), server.close());
  onTestFinished(() => void close());
  return { port: (server.address() as AddressInfo).port, sockets, close };
}

test.concurrent("a call that keeps a run waiting says so, with the cure", async () => {
  const { child, stderr, done } = startCli(["run"], { cwd: served({ a: ENDLESS }) });
  await vi.waitUntil(() => stderr() !== "", 30_000).finally(() => child.kill("SIGINT"));
  expect((await done).stderr).toMatch(
    /^requests\/a.yaml has waited 10 s for its stream to end.*until.*--max-time/,
  );
});

describe.concurrent("wirecall run", () => {
  test("takes several paths in their order, and runs what two of them cover once", async () => {
    const root = served({ a: echo(), "f/b": echo(), "f/c": echo() });
    const { code, stdout } = await run(root, "requests/f/c.yaml", "requests/a.yaml", "requests/f");
    expect([code, ...heads(stdout)]).toEqual([
      0,
      "PASS requests/f/c.yaml",
      "PASS requests/a.yaml",
      "PASS requests/f/b.yaml",
    ]);
  });

  test("takes several workspaces, and tells their requests apart", async () => {
    const [one, other] = [served({ a: echo() }), served({ a: failing(5) })];
    const { code, stdout } = await run(one, ".", other);
    expect([code, ...heads(stdout)]).toEqual([
      1,
      "PASS ./requests/a.yaml",
      expect.stringMatching(/^FAIL \.\.\/.*\/requests\/a.yaml/),
    ]);
  });

  test("--data names the row in the output, in JUnit and in JSON", async () => {
    const request = echo({ text: "{{code}}" }, { expect: ['response.text == "007"'] });
    const root = served({ a: request, "rows.csv": "code\n007\n\n7\n" });
    const { code, stdout } = await run(root, "--data", "rows.csv", "--junit", "r.xml");
    expect([code, ...heads(stdout)]).toEqual([
      1,
      "PASS requests/a.yaml [row 1]",
      "FAIL requests/a.yaml [row 2]",
    ]);
    expect(stdout).toContain("Row 2 is at rows.csv:4");
    expect(readFileSync(join(root, "r.xml"), "utf8")).toMatch(
      /name="A \[row 2\]".*\n.*value="rows.csv:4".*\n.*<failure/,
    );
    expect(
      JSON.parse((await run(root, "--data", "rows.csv", "--out", "json")).stdout),
    ).toMatchObject({
      version: 1,
      results: [{ outcome: "passed" }, { outcome: "failed", row: { number: 2, line: 4 } }],
      summary: { total: 2, passed: 1, failed: 1, errors: 0, skipped: 0 },
      passed: false,
    });
  });

  test("a JUnit report that outgrows memory has every row, in its own suite", async () => {
    const rows = Array.from({ length: 1200 }, (_, at) => at + 1);
    const root = served({
      "f/a": "method: [",
      "g/b": "method: [",
      "rows.csv": `n\n${rows.join("\n")}`,
    });
    await run(root, "--data", "rows.csv", "--junit", "r.xml");
    const suites = readFileSync(join(root, "r.xml"), "utf8").split("<testsuite ").slice(1);
    const numbers = (suite) =>
      [...suite.matchAll(/name="\w \[row (\d+)\]"/g)].map(([, row]) => Number(row));
    expect(suites.map(numbers)).toEqual([rows, rows]);
  });

  test("--out json is one document even when the run cannot begin", async () => {
    const { code, stdout } = await run(
      served({ a: echo(), "r.csv": "id\n" }),
      "--data",
      "r.csv",
      "--out",
      "json",
    );
    expect([code, JSON.parse(stdout)]).toMatchObject([
      1,
      { results: [], passed: false, error: { message: "The data file has no rows." } },
    ]);
  });

  test("--seed repeats made-up values, whatever else runs", async () => {
    const request = echo({ text: "{{$uuid}}" }, { expect: ['response.text == ""'] });
    const root = served({ a: request, b: request });
    const made = async (...args) => (await run(root, ...args)).stdout.match(/[\da-f-]{36}/g);
    const [[a, b], [alone], [other]] = await Promise.all([
      made("--seed", "7"),
      made("requests/b.yaml", "--seed", "7"),
      made("--seed", "8"),
    ]);
    expect(alone).toBe(b);
    expect(new Set([a, b, other]).size).toBe(3);
  });

  test("--max-time ends each call that would go on, and the run goes on", async () => {
    const { code, stdout } = await run(served({ a: ENDLESS, b: echo() }), "--max-time", "2");
    expect([code, stdout]).toEqual([
      1,
      expect.stringMatching(/^FAIL .*DEADLINE_EXCEEDED.*^PASS /ms),
    ]);
  });

  test("--strict fails a request that passes with a warning", async () => {
    const root = served({ a: echo({}, { colour: "red" }), b: echo() });
    expect((await run(root)).code).toBe(0);
    const { code, stdout } = await run(root, "--strict");
    expect([code, ...heads(stdout)]).toEqual([1, "FAIL requests/a.yaml", "PASS requests/b.yaml"]);
    expect(stdout).toContain('The key "colour" is unknown');
  });

  test("a body's changed value is warned of, at its line in the file", async () => {
    const root = served({ a: 'method: Playground/Echo\nbody: |\n  {\n    "blob": "foo"\n  }\n' });
    expect((await run(root)).stderr).toMatch(/^Warning: requests\/a.yaml:4:\d+: /);
  });

  test("-v shows the request and reply of a failure alone", async () => {
    const metadata = [{ name: "x-echo-a", value: "b" }];
    const root = served({ a: echo({ text: "quiet" }), b: failing(5, { metadata }, "gone") });
    const { stdout } = await run(root, "-v");
    expect(stdout).not.toContain("quiet");
    expect(stdout).toContain(
      '> playground.v1.Playground/Fail\n      > x-echo-a: b\n      > {"code":5',
    );
    expect(stdout).toMatch(/< x-echo-a: b\n.*< NOT_FOUND: gone\n +< google.rpc.ErrorInfo/s);
  });

  test("--update-snapshots writes what a later run passes on", async () => {
    const root = served({ a: echo({ text: "hi" }, { snapshot: true }) });
    expect(await run(root)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining("--update-snapshots"),
    });
    expect(await run(root, "--update-snapshots")).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("wrote replies/a.yaml"),
    });
    expect((await run(root)).code).toBe(0);
  });
});

describe("a server that is not there", () => {
  const at = (port, more = {}) => ({ defaults: { address: `grpc://127.0.0.1:${port}`, ...more } });

  test("--wait outlasts its start", async () => {
    const { port, close } = await silentServer();
    await once(close(), "close");
    const { stderr, done } = startCli(["run", "--wait", "60"], {
      cwd: served({ a: echo() }, at(port)),
    });
    await vi.waitUntil(() => stderr().includes("Waiting up to 60 s"), 30_000);
    onTestFinished((await startDemo({ port })).stop);
    expect((await done).code).toBe(0);
  });

  test("--wait ends, once for all requests", async () => {
    const { port } = await silentServer();
    const root = served({ a: echo(), b: echo() }, at(port, { connectTimeout: 0.2 }));
    const { code, stderr, stdout } = await run(root, "--wait", "0.5");
    expect([code, stderr.match(/Waiting/g), heads(stdout).length]).toEqual([1, ["Waiting"], 2]);
  });

  const protos = { protos: [packagePath("resources/demo/playground/v1/playground.proto")] };

  test.each([
    ["no call", () => false, ["FAIL", "ERROR", "ERROR"]],
    ["all but one method", (path) => !path.endsWith("/Echo"), ["FAIL", "FAIL", "FAIL"]],
  ])("one that takes calls and answers %s is told apart", async (_, answers, labels) => {
    const server = createHttp2Server().on("stream", (stream, { ":path": path }) => {
      const unimplemented = { "content-type": "application/grpc", "grpc-status": 12 };
      stream.on("error", () => {});
      if (answers(path)) stream.respond(unimplemented, { endStream: true });
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    const top = at((server.address() as AddressInfo).port, { deadline: 1, schema: protos });
    const { stdout } = await run(served({ a: echo(), b: echo(), c: echo() }, top), "--trust");
    expect(stdout.match(/^(FAIL|ERROR)/gm)).toEqual(labels);
  });

  test.each([
    ["of connecting", { connectTimeout: 0.3 }, []],
    ["of the call", { deadline: 0.5, schema: protos }, []],
    ["of the run's", {}, ["--max-time", "1"]],
  ])("costs one time limit %s, and not one for each request", async (_, more, flags) => {
    const { port } = await silentServer();
    const { code, stdout } = await run(
      served({ a: echo(), b: echo(), c: echo() }, at(port, more)),
      "--trust",
      ...flags,
    );
    expect([
      code,
      stdout.match(/Not sent, since requests\/a.yaml waited in vain/g)?.length,
    ]).toEqual([1, 2]);
  });
});

describe.concurrent("a run masks", () => {
  const SECRET = `sk-${"Zq7/x+".repeat(24).slice(0, 143)}`;
  const wrong = { expect: ['response.text == ""', "size(response.blob) == 0"], snapshot: true };

  /** Everything that a run says or writes, in each of its forms. */
  async function allOutput(files, top = {}, env = {}) {
    const cwd = served(files, top);
    const flags = ["run", "--trust", "-v", "--junit", "r.xml"];
    const text = await runCli(flags, { cwd, env });
    const json = await runCli([...flags, "--out", "json", "--bytes", "text"], { cwd, env });
    return [text.stdout, text.stderr, json.stdout, readFileSync(join(cwd, "r.xml"), "utf8")].join(
      "\n",
    );
  }

  test.each([
    ["in quotes", '{"id": "{{key}}"}'],
    ["bare", '{"id": {{key}}}'],
    ["as a name", '{"{{key}}": 1}'],
  ])("a long secret that a body's error quotes %s", async (_, body) => {
    const output = await allOutput({ a: echo(body) }, { secrets: ["key"] }, { KEY: SECRET });
    expect(output).toContain("••••••");
    expect(output).not.toContain("Zq7");
  });

  test("a secret of an earlier request, wherever a later reply holds it and is cut", async () => {
    const later = {
      text: "x".repeat(590) + SECRET,
      blob: Buffer.from(`k${SECRET}`).toString("base64"),
    };
    const files = {
      a: echo({ text: "{{$env.KEY}}" }),
      b: echo({ ...later, blob: { text: `k${SECRET}` } }, wrong),
    };
    const output = await allOutput(files, {}, { KEY: SECRET });
    expect(output).toContain("x••••••");
    expect(output).not.toContain("sk-Zq7");
    expect(output).not.toContain(later.blob.slice(8, 24));
  });

  test("a token that was captured, and one that a command printed", async () => {
    const output = await allOutput({
      a: echo(
        { wellKnown: { data: { accessToken: "captured-1" } } },
        { capture: { pass: "response.wellKnown.data.accessToken" } },
      ),
      b: echo({}, { auth: { type: "command", command: `node -p "'printed-' + 1"` } }),
      c: echo({ text: "captured-1 printed-1" }, wrong),
    });
    expect(output).toContain('response.text is "•••••• ••••••"');
    expect(output).not.toMatch(/(captured|printed)-1/);
  });

  test("a secret in .env that no request has used yet", async () => {
    const files = {
      a: echo({ text: "from-dot-env" }, { expect: wrong.expect }),
      ".env": "KEY=from-dot-env",
    };
    expect(await allOutput(files, { secrets: ["key"] })).not.toContain("from-dot-env");
  });

  test("a password of an earlier row", async () => {
    const rows = Array.from({ length: 60 }, (_, at) => `${at + 1}-pw,\n`);
    const request = echo({ word: "{{password}}", text: "{{said}}" }, { ...wrong, data: "r.csv" });
    const output = await allOutput({
      a: request,
      "r.csv": `password,said\n${rows.join("")}last-pw,1-pw 50-pw`,
    });
    expect(output).toContain('response.text is "•••••• ••••••"');
    expect(output).not.toContain("-pw");
  });
});
