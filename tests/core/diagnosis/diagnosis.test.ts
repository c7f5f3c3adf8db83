import { once } from "node:events";
import { createServer as createHttpServer } from "node:http";
import { createServer as createHttpsServer } from "node:https";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { issue, KeyUsage, LOOPBACK_NAMES, makePki } from "#support/certificates.ts";
import { freePort, startEtcd, startNginx, startProxy } from "#support/peers.ts";
import type { JobResult } from "#support/runtime-client.ts";
import { underEachRuntime } from "#support/runtimes.ts";
import { missing } from "#support/system.ts";
import { tempFolder } from "#support/temp.ts";
import { listen, mirror, startHttp2, startTunnel } from "#support/wire-servers.ts";

const pki = await makePki();
const other = await issue("Other CA", { ca: true });
const expired = await issue("old-laptop", { by: pki.ca, days: [-30, -2] });
const foreign = await issue("stranger", { by: other });
const trusting = { ca: pki.ca.certFile };
const serving = ({ cert, key }: { cert: string; key: string }, more = {}) =>
  startHttp2(mirror, { tls: { cert, key, ...more } });
const offering = ({ certFile, keyFile }: typeof expired) => ({
  ...trusting,
  cert: certFile,
  key: keyFile,
});

/** The kind, the step that is marked as failed, and words that the message must hold. */
function expectProblem(
  { error, problem }: JobResult,
  kind: string,
  step: string,
  ...words: string[]
) {
  expect({ code: error?.code, kind: problem?.kind, said: error?.message }).toMatchObject({
    code: "connection",
    kind,
  });
  expect(
    error!.detail.steps.filter((one: any) => one.state === "failed").map((one: any) => one.id),
  ).toEqual([step]);
  for (const word of words) expect(error!.message).toContain(word);
  expect(error!.fix).toBeTruthy();
}

const flagsOf = ({ problem }: JobResult) => problem.remedies.map((remedy: any) => remedy.flag);

/** A port whose queue is full, so that the system drops further attempts as a firewall would. */
async function startDeafPort() {
  const source = `const server = require("net").createServer().listen({ port: 0, host: "127.0.0.1", backlog: 1 }, () => {
    require("worker_threads").parentPort.postMessage(server.address().port);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  })`;
  const worker = new Worker(source, { eval: true });
  const [port] = await once(worker, "message");
  const fillers = [1, 2].map(() => connect(port, "127.0.0.1").on("error", () => {}));
  await Promise.all(fillers.map((socket) => once(socket, "connect")));
  onTestFinished(
    async () => void (fillers.forEach((socket) => socket.destroy()), await worker.terminate()),
  );
  return `127.0.0.1:${port}`;
}

underEachRuntime((attempt, runtime) => {
  describe("on the way to the server", () => {
    it("names an unknown host, and a proxy that is one", async () => {
      expectProblem(
        await attempt({ address: "orders.invalid:443" }),
        "unknown-host",
        "name",
        "orders.invalid",
      );
      const result = await attempt(
        { address: "orders.invalid" },
        { env: { HTTPS_PROXY: "http://me:hunter2@proxy.invalid:3128" } },
      );
      expectProblem(result, "proxy", "name", "proxy.invalid:3128 (from HTTPS_PROXY)");
      expect(JSON.stringify(result)).not.toContain("hunter2");
    });

    it("tells a refusal, and a socket that does not exist", async () => {
      const port = await freePort();
      expectProblem(
        await attempt({ address: `localhost:${port}` }),
        "refused",
        "tcp",
        `port ${port} of`,
        "127.0.0.1",
      );
      expectProblem(
        await attempt({ address: `unix:${join(tempFolder(), "none")}` }),
        "refused",
        "tcp",
        "does not exist",
      );
    });

    it("tells at which step the time ran out", async () => {
      const { address } = await listen(createServer((socket) => socket.resume()));
      const connectTimeout = 0.3;
      expectProblem(
        await attempt({ address: `grpcs://${address}`, tls: trusting, connectTimeout }),
        "timed-out",
        "server",
        "0.3 s",
      );
      expectProblem(
        await attempt({ address: `grpc://${address}`, connectTimeout }),
        "timed-out",
        "http",
      );
      if (process.platform !== "linux") return;
      expectProblem(
        await attempt({ address: await startDeafPort(), connectTimeout }),
        "timed-out",
        "tcp",
        "firewall",
      );
    });

    it("calls a proxy's refusal a proxy error", async () => {
      for (const [status, words] of [
        ["403 Forbidden", "refused a tunnel"],
        ["503 Unavailable", "could not reach orders.invalid:443"],
        ["407 No\r\nProxy-Authenticate: NTLM", "It offers NTLM"],
      ]) {
        const { address: proxy } = await startTunnel(0, status);
        expectProblem(await attempt({ address: "orders.invalid", proxy }), "proxy", "proxy", words);
      }
    });

    it.skipIf(missing("tinyproxy"))(
      "tunnels through tinyproxy, and tells a missing password from a wrong one",
      async () => {
        const proxy = await startProxy("me", "hunter2");
        onTestFinished(proxy.stop);
        const through = async (user: string, address: string) =>
          attempt({ address, tls: trusting, proxy: `http://${user}${proxy.address}` });
        const [secure, plain] = [await serving(pki.server), await startHttp2()];
        expect((await through("me:hunter2@", secure.address)).status?.code).toBe(0);
        expect((await through("me:hunter%32@", `grpc://${plain.address}`)).status?.code).toBe(0);
        expect(proxy.log()).toContain(`CONNECT ${secure.address}`);
        expectProblem(
          await through("", secure.address),
          "proxy",
          "proxy",
          "HTTP 407",
          "wants a user name",
        );
        expectProblem(
          await through("me:wrong@", secure.address),
          "proxy",
          "proxy",
          "refused the user name or password",
        );
      },
    );
  });

  describe("of the server's identity", () => {
    it("tells TLS to a plaintext port, and never falls back", async () => {
      const { address, paths } = await startHttp2();
      const result = await attempt({ address, tls: trusting });
      expectProblem(result, "tls-to-plaintext", "server", "does not speak TLS");
      expect(flagsOf(result)[0]).toContain("--plaintext");
      const web = await listen(createHttpServer());
      expectProblem(
        await attempt({ address: `https://${web.address}` }),
        "tls-to-plaintext",
        "server",
      );
      const { port } = await startHttp2();
      const { address: proxy } = await startTunnel(port);
      expectProblem(
        await attempt({ address: "orders.invalid:80", proxy }),
        "tls-to-plaintext",
        "server",
      );
      expect(paths).toEqual([]);
    });

    it("tells plaintext to a TLS port", async () => {
      const { address } = await serving(pki.server);
      for (const protocol of ["grpc", "connect"] as const) {
        const result = await attempt({ address: `grpc://${address}`, protocol });
        expectProblem(result, "plaintext-to-tls", "server");
        expect(flagsOf(result)).toEqual([`the address grpcs://${address}`]);
      }
    });

    it("names an unknown issuer, and sends the server nothing", async () => {
      for (const cert of [pki.server.cert, pki.server.cert + pki.ca.cert]) {
        const { address, paths } = await serving({ ...pki.server, cert });
        expectProblem(await attempt({ address }), "unknown-issuer", "server", "Example Root CA");
        expectProblem(
          await attempt({ address, tls: { ca: other.certFile } }),
          "unknown-issuer",
          "server",
          other.certFile,
        );
        expect(paths).toEqual([]);
      }
    });

    it("is not fooled by a CA or a certificate that only has the trusted one's name", async () => {
      const twin = await issue(pki.ca.name, { ca: true });
      const forged = await serving(await issue("localhost", { by: twin, names: LOOPBACK_NAMES }));
      expectProblem(
        await attempt({ address: forged.address, tls: trusting }),
        "unknown-issuer",
        "server",
      );
      const [real, copy] = await Promise.all(
        [1, 2].map(() => issue("localhost", { names: LOOPBACK_NAMES })),
      );
      const posing = await serving({ ...copy, cert: copy.cert + real.cert });
      expect(
        (await attempt({ address: posing.address, tls: { ca: real.certFile } })).problem?.step,
      ).toBe("server");
      expect([...forged.paths, ...posing.paths]).toEqual([]);
    });

    it("tells a missing intermediate", async () => {
      const middle = await issue("Example Issuing CA", { by: pki.ca, ca: true });
      const { address } = await serving(
        await issue("localhost", { by: middle, names: LOOPBACK_NAMES }),
      );
      expectProblem(
        await attempt({ address, tls: trusting }),
        "missing-intermediate",
        "server",
        "probably",
        "Example Issuing CA",
      );
    });

    it("lists the names of a certificate for another host", async () => {
      const { address } = await serving(
        await issue("edge", { by: pki.ca, names: ["*.edge.test", "edge.test"] }),
      );
      const result = await attempt({ address, tls: trusting });
      expectProblem(result, "wrong-name", "server", "not for 127.0.0.1", "*.edge.test, edge.test");
      expect(flagsOf(result)[0]).toBe("--servername edge.test");
    });

    it("tells expired from not yet valid, in a pinned certificate too", async () => {
      for (const [days, kind] of [
        [[-9, -2], "server-expired"],
        [[2, 9], "server-not-yet-valid"],
      ] as [[number, number], string][]) {
        const issued = await issue("localhost", { by: pki.ca, names: LOOPBACK_NAMES, days });
        expectProblem(
          await attempt({ address: (await serving(issued)).address, tls: trusting }),
          kind,
          "server",
        );
        const lone = await issue("localhost", { names: LOOPBACK_NAMES, days });
        expectProblem(
          await attempt({ address: (await serving(lone)).address, tls: { ca: lone.certFile } }),
          kind,
          "server",
        );
      }
    });

    it("names a certificate that is not for servers", async () => {
      const { address } = await serving(
        await issue("localhost", { by: pki.ca, names: LOOPBACK_NAMES, purpose: "clientAuth" }),
      );
      expectProblem(
        await attempt({ address, tls: trusting }),
        "server-certificate",
        "server",
        "not marked for use by a TLS server",
      );
    });

    it("connects despite a key usage that lacks signing where it can, and else names that", async () => {
      const issued = await issue("localhost", {
        by: pki.ca,
        names: LOOPBACK_NAMES,
        type: "rsa",
        usage: KeyUsage.keyEncipherment,
      });
      const result = await attempt({ address: (await serving(issued)).address, tls: trusting });
      if (runtime === "Node") expect(result.status?.code).toBe(0);
      else expectProblem(result, "server-certificate", "server", "digitalSignature");
    });

    it("tells a CA file that cannot be used", async () => {
      const { address } = await serving(pki.server);
      expectProblem(
        await attempt({ address, tls: { ca: "/no/such.pem" } }),
        "ca-file",
        "server",
        "does not exist",
      );
      expectProblem(
        await attempt({ address, tls: { ca: pki.ca.keyFile } }),
        "ca-file",
        "server",
        "a private key, but no certificate",
      );
    });
  });

  describe("of the client's identity", () => {
    async function expectThreeRefusals(address: string) {
      expect((await attempt({ address, tls: pki.tls })).status).toBeDefined();
      expectProblem(
        await attempt({ address, tls: trusting }),
        "client-wanted",
        "client",
        "None was offered",
      );
      expectProblem(
        await attempt({ address, tls: offering(expired) }),
        "client-expired",
        "client",
        "CN=old-laptop",
        expired.certFile,
      );
      expectProblem(
        await attempt({ address, tls: offering(foreign) }),
        "client-other-ca",
        "client",
        "CN=stranger",
        "Other CA",
      );
    }

    it.each(["TLSv1.3", "TLSv1.2"])(
      "gives three explanations for a Node server on %s",
      async (maxVersion) => {
        const demands = {
          maxVersion,
          ca: pki.ca.cert,
          requestCert: true,
          rejectUnauthorized: true,
        };
        await expectThreeRefusals((await serving(pki.server, demands)).address);
      },
    );

    it.skipIf(missing("etcd"))("gives three explanations for etcd", async () => {
      const etcd = await startEtcd(pki);
      onTestFinished(etcd.stop);
      await expectThreeRefusals(etcd.address);
    });

    it("tells a key that does not match, and a missing one, without connecting", async () => {
      const { address, seen } = await serving(pki.server);
      expectProblem(
        await attempt({ address, tls: { ...pki.tls, key: foreign.keyFile } }),
        "key-mismatch",
        "client",
        "dev-laptop",
        foreign.keyFile,
      );
      expectProblem(
        await attempt({ address, tls: { ...pki.tls, key: undefined } }),
        "client-file",
        "client",
        "no private key",
      );
      expect(seen.connections).toBe(0);
    });

    describe.skipIf(missing("nginx"))("behind nginx", () => {
      let [gateway, plain, backend] = [0, 0, 0];
      let nginx: Awaited<ReturnType<typeof startNginx>>;
      beforeAll(async () => {
        [gateway, plain, backend] = [await freePort(), await freePort(), await freePort()];
        const edge = await issue("edge.test", { by: pki.ca, names: ["edge.test", "127.0.0.1"] });
        const site = `listen 127.0.0.1:${gateway} ssl http2; ssl_protocols TLSv1.2 TLSv1.3;
          ssl_certificate ${edge.certFile}; ssl_certificate_key ${edge.keyFile};
          ssl_client_certificate ${pki.ca.certFile}; ssl_verify_client on;`;
        nginx = await startNginx(
          gateway,
          `
          server { ${site} server_name edge.test; location / { grpc_pass 127.0.0.1:${backend}; }
            location /Team.Api/ { rewrite ^/Team.Api(/.*)$ $1 break; grpc_pass 127.0.0.1:${backend}; }
            location /gone/ { return 404; } }
          server { listen 127.0.0.1:${plain}; return 405; }`,
        );
      });
      afterAll(() => nginx.stop());

      it("gives the three explanations, and passes a call under a prefix", async () => {
        await startHttp2(mirror, { at: backend });
        await expectThreeRefusals(nginx.address);
        const { seen } = await attempt({
          address: `https://${nginx.address}/Team.Api/`,
          tls: pki.tls,
        });
        expect(seen.path).toBe("/test.Wire/Call");
      });

      it("tells its 502 page, its 404 page, its web port and plaintext to its TLS port", async () => {
        expectProblem(
          await attempt({ address: nginx.address, tls: pki.tls }),
          "not-grpc",
          "grpc",
          "HTTP 502",
          "this is not gRPC",
          "text/html",
        );
        expectProblem(
          await attempt({ address: `${nginx.address}/gone`, tls: pki.tls }),
          "not-grpc",
          "grpc",
          "HTTP 404",
        );
        expectProblem(
          await attempt({ address: `127.0.0.1:${plain}` }),
          "no-h2",
          "http",
          "HTTP 405",
          "nginx",
          "this is not gRPC",
        );
        expectProblem(
          await attempt({ address: `grpc://${nginx.address}` }),
          "plaintext-to-tls",
          "server",
        );
      });
    });
  });

  describe("of a server that is not gRPC", () => {
    it("tells gRPC-Web over HTTP/1.1, and probes it with nothing of the user's", async () => {
      const requests: string[] = [];
      const web = (request: any, response: any) => {
        requests.push(`${request.url} ${request.headers.authorization}`);
        response
          .writeHead(200, { "content-type": "application/grpc-web+proto", "grpc-status": "12" })
          .end();
      };
      const servers = [
        await listen(createHttpServer(web)),
        await listen(createHttpsServer({ cert: pki.server.cert, key: pki.server.key }, web)),
      ];
      for (const [at, { address }] of servers.entries()) {
        const result = await attempt({
          address,
          tls: at ? trusting : {},
          auth: { type: "bearer", token: "t" },
        });
        expectProblem(result, "no-h2", "http", "only gRPC-Web over HTTP/1.1", "HTTP 200");
        expect(flagsOf(result)).toEqual(["--protocol grpc-web"]);
      }
      expect(requests).toEqual(Array(2).fill("/wirecall.Doctor/Probe undefined"));
    });

    it.each([
      [200, "text/html", "<title>Welcome</title>", '"Welcome"', "another protocol"],
      [200, "text/html", "", "HTTP 200", "another protocol"],
      [401, "application/json", '{"message":"no key"}', "no key", "credentials"],
      [302, "text/html", "x", "HTTP 302", "redirects to https://login.test/a,"],
      [200, "application/grpc-web+proto", "\0\0\0\0\0", "grpc-web", "speaks gRPC-Web"],
    ])(
      "tells HTTP %i with %s over HTTP/2, after one request",
      async (status, type, body, words, advice) => {
        const { address, paths } = await startHttp2((stream) => {
          stream.respond(
            { ":status": status, "content-type": type, location: "https://login.test/a?token=1" },
            { endStream: !body },
          );
          if (body) stream.end(body);
        });
        const result = await attempt({ address });
        expectProblem(result, "not-grpc", "grpc", words);
        expect([result.error?.fix, paths.length]).toEqual([expect.stringContaining(advice), 1]);
      },
    );

    it("tells a port that speaks no HTTP at all", async () => {
      const { address } = await listen(
        createServer((socket) => socket.resume().end("SSH-2.0-OpenSSH_9.2\r\n")),
      );
      expectProblem(await attempt({ address }), "no-h2", "http", "does not speak HTTP");
    });
  });

  it("reports on a working connection: its chain, version and cipher", async () => {
    const middle = await issue("Example Issuing CA", { by: pki.ca, ca: true });
    const leaf = await issue("localhost", { by: middle, names: LOOPBACK_NAMES });
    const { address, paths } = await serving({ ...leaf, cert: leaf.cert + middle.cert });
    const { report } = await attempt({ address, tls: pki.tls }, { doctor: true });
    expect(report).toMatchObject({
      security: "mtls",
      tls: { version: "TLS 1.3", cipher: expect.stringMatching(/^TLS_(AES|CHACHA)/), alpn: "h2" },
      chain: [
        { name: "localhost", names: LOOPBACK_NAMES },
        { name: middle.name },
        { name: pki.ca.name, source: pki.ca.certFile },
      ],
      identity: { name: "dev-laptop" },
    });
    expect(report!.steps.map(({ state }) => state)).toEqual(Array(6).fill("ok"));
    expect(paths[0]).toBe("/grpc.health.v1.Health/Check");
  });
});
