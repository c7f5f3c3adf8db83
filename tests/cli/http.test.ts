import { readFileSync } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { makePki } from "#support/certificates.ts";
import { runCli, startCli } from "#support/cli.ts";
import { startProxy } from "#support/peers.ts";
import { missing } from "#support/system.ts";
import { tempFolder } from "#support/temp.ts";
import { openTerminal } from "#support/terminal.ts";
import { listen } from "#support/wire-servers.ts";

const pki = await makePki();
const http = (args: string[], options = {}) => runCli(["http", ...args], options);
const seen = async (args: string[], options = {}) => JSON.parse((await http(args, options)).stdout);

/** Redirects for `?status=&to=`, and otherwise tells what it was sent. */
const mirror: RequestListener = async (request, response) => {
  const { method, url, headers, socket } = request;
  const body = (await buffer(request)).toString("latin1");
  const query = new URL(url, "http://x").searchParams;
  if (query.has("to")) response.setHeader("location", query.get("to") || url);
  response.statusCode = Number(query.get("status") ?? 200);
  const client = socket.getPeerCertificate?.().subject?.CN;
  response.end(JSON.stringify({ method, url, headers, body, client }));
};

const urlOf = async (server, scheme = "http") => `${scheme}://${(await listen(server)).address}`;

const serve = (handler = mirror) => urlOf(createServer(handler));
const serveTls = () => {
  const { cert, key } = pki.server;
  const options = { cert, key, ca: pki.ca.cert, requestCert: true, rejectUnauthorized: false };
  return urlOf(createTlsServer(options, mirror), "https");
};

describe("a request", () => {
  it("takes curl's flags, combined too", async () => {
    const url = `${await serve()}/a b?q=1`;
    const cwd = tempFolder({ form: "b=\r\n2\n" });
    const flags = [
      "-sXPUT",
      "-u",
      "ann:pw",
      "-A",
      "me",
      "-H",
      "Accept:",
      "-H",
      "X-Empty;",
      "-d",
      "a=1",
      "-d",
      "@form",
    ];
    expect(await seen([...flags, url], { cwd })).toEqual({
      method: "PUT",
      url: "/a%20b?q=1",
      body: "a=1&b=2",
      headers: {
        host: new URL(url).host,
        authorization: "Basic YW5uOnB3",
        "user-agent": "me",
        "x-empty": "",
        "content-type": "application/x-www-form-urlencoded",
        "content-length": "7",
        connection: "close",
      },
    });
  });

  it("posts --json as JSON", async () => {
    expect(await seen(["--json", "{}", await serve()])).toMatchObject({
      method: "POST",
      body: "{}",
      headers: { "content-type": "application/json", accept: "application/json" },
    });
  });

  it("streams both ways, byte for byte", async () => {
    const cli = startCli(["http", "--data-binary", "@-", await serve((from, to) => from.pipe(to))]);
    cli.child.stdin.write("first\n");
    await vi.waitUntil(() => cli.stdout() === "first\n", 30_000);
    cli.child.stdin.end(Buffer.of(0, 27, 255));
    expect((await cli.done).bytes).toEqual(Buffer.from("first\n\0\x1b\xff", "latin1"));
  });

  it.skipIf(process.platform === "win32")("reaches a Unix socket", async () => {
    const path = join(tempFolder(), "s");
    await listen(createServer(mirror), path);
    expect((await seen(["--unix-socket", path, "http://docker/x"])).headers.host).toBe("docker");
  });

  it("verifies the server, and diagnoses one that it cannot", async () => {
    const url = await serveTls();
    const refused = await http([url]);
    expect(refused).toMatchObject({ code: 1, stdout: "" });
    expect(refused.stderr).toMatch(/Example Root CA[^]*--cacert/);
    expect(refused.stderr).not.toContain("gRPC");
    expect((await http(["-k", url])).code).toBe(0);
  });

  it.skipIf(missing("tinyproxy"))("goes through a proxy", async () => {
    const proxy = await startProxy("ann", "pw");
    onTestFinished(proxy.stop);
    const url = await serveTls();
    expect((await seen(["-k", "-x", `http://ann:pw@${proxy.address}`, url])).url).toBe("/");
    expect(proxy.log()).toContain(`CONNECT ${new URL(url).host}`);
  });
});

describe("a redirect", () => {
  const { ca, cert, key } = pki.tls;
  const credentials = ["--cacert", ca, "-E", cert, "--key", key, "-u", "a:b"].concat(
    ...["Cookie: c", "X-Api-Key: k", "X-Trace: t"].map((header) => ["-H", header]),
  );

  it("within the origin keeps the credentials, and a 307 the body", async () => {
    const url = `${await serveTls()}/?status=307&to=/next`;
    expect(await seen(["-L", ...credentials, "-d", "x", url])).toMatchObject({
      url: "/next",
      body: "x",
      client: "dev-laptop",
      headers: { authorization: "Basic YTpi", cookie: "c", "x-api-key": "k" },
    });
  });

  it("to another origin drops the credentials, and a 302 the body", async () => {
    const other = await serveTls();
    const got = await seen([
      "-L",
      ...credentials,
      "-d",
      "x",
      `${await serveTls()}/?status=302&to=${other}`,
    ]);
    expect([got.method, got.body, got.client]).toEqual(["GET", "", undefined]);
    expect(Object.keys(got.headers).sort()).toEqual([
      "accept",
      "connection",
      "host",
      "user-agent",
      "x-trace",
    ]);
    expect(got.headers.host).toBe(new URL(other).host);
  });

  it("that never ends, or that needs a pipe again, is refused", async () => {
    const url = `${await serve()}/?status=308&to=`;
    expect((await http(["-L", url])).stderr).toContain("after 50 redirects");
    expect((await http(["-L", "--json", "@-", url], { input: "{}" })).stderr).toContain(
      "piped body",
    );
  });
});

describe("a response", () => {
  it("goes to a file with its headers, while -v hides credentials", async () => {
    const url = await serve((_, to) =>
      to.setHeader("Content-Encoding", "gzip").end(gzipSync("hi")),
    );
    const cwd = tempFolder();
    const { stdout, stderr } = await http(["-ivo", "out", "--compressed", "-u", "a:b", url], {
      cwd,
    });
    expect(stdout).toBe("");
    expect(readFileSync(join(cwd, "out"), "utf8")).toMatch(/^HTTP\/1.1 200 OK\r\n[^]*\r\n\r\nhi$/);
    expect(stderr).toMatch(/> GET \/ HTTP\/1.1\n[^]*> Authorization: •+\n[^]*< HTTP\/1.1 200 OK/);
  });

  it("of 404 is a failure only with -f, which leaves the file as it was", async () => {
    const url = `${await serve()}/?status=404`;
    const cwd = tempFolder({ out: "old" });
    expect((await http([url])).code).toBe(0);
    expect((await http(["-fo", "out", url], { cwd })).code).toBe(22);
    expect(readFileSync(join(cwd, "out"), "utf8")).toBe("old");
  });

  it("that breaks off or takes too long is a failure", async () => {
    const cut = await serve((_, to) => to.write("part", () => to.destroy()));
    expect(await http([cut])).toMatchObject({
      code: 1,
      stdout: "part",
      stderr: expect.stringContaining("broke off"),
    });
    const late = await http(["-m", "0.2", await serve(() => {})]);
    expect(late).toMatchObject({ code: 1, stderr: expect.stringContaining("within 0.2 s") });
  });

  it.skipIf(missing("tmux"))("cannot steer a terminal", async () => {
    const terminal = await openTerminal(
      `wirecall http ${await serve((_, to) => to.end("a\x1b[2J\rb"))}`,
    );
    await terminal.at("a\\u001b[2J\\u000db\n[exit 0]");
  });
});
