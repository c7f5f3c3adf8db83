import { createServer as createHttpServer } from "node:http";

import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { issue, KeyUsage, LOOPBACK_NAMES } from "#support/certificates.ts";
import { freePort, startEtcd, startNginx } from "#support/peers.ts";
import { underEachRuntime } from "#support/runtimes.ts";
import { missing } from "#support/system.ts";
import { listen, mirror, startHttp2, startTunnel } from "#support/wire-servers.ts";

import {
  pki,
  other,
  expired,
  foreign,
  trusting,
  serving,
  offering,
  expectProblem,
  flagsOf,
} from "./set-up.ts";

underEachRuntime((attempt, runtime) => {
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
});
