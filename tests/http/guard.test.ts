import fc from "fast-check";
import { expect, test } from "vitest";
import { createGuard } from "#main/http/guard.ts";
import { parseBasePath } from "#main/http/mount.ts";

// What the guard reads of a request, which tests cannot send to any address but loopback.
const arriving = (localAddress: string, headers: object) =>
  ({ headers, socket: { localAddress } }) as never;

test.each([
  ["127.0.0.1", { host: "localhost:80" }, {}, true],
  ["::1", { host: "[::1]:80", origin: "http://[::1]:80" }, {}, true],
  ["127.0.0.1", {}, {}, false],
  ["127.0.0.1", { host: "192.0.2.1" }, {}, false],
  ["127.0.0.1", { host: "127.0.0.1.other.test" }, {}, false],
  ["192.0.2.1", { host: "192.0.2.1:81", origin: "http://192.0.2.1:81" }, {}, true],
  ["192.0.2.1", { host: "other.test" }, {}, false],
  [
    "192.0.2.1",
    { host: "tools.test", origin: "https://tools.test" },
    { allowHosts: ["Tools.test"] },
    true,
  ],
  ["192.0.2.1", { host: "other.test" }, { anyHost: true }, true],
  ["192.0.2.1", { host: "other.test", origin: "http://other.test" }, { anyHost: true }, false],
])("at %s, %j with %j is admitted: %s", (address, headers, options, admitted) => {
  expect(createGuard(options).refusal(arriving(address, headers)) === undefined).toBe(admitted);
});

test("no site's name passes for this machine, wherever a loopback name stands in it", () => {
  const guard = createGuard({});
  const decoys = fc.constantFrom(
    "",
    "localhost.",
    "127.0.0.1.",
    "localhost@",
    "localhost:80@",
    "[::1].",
  );
  fc.assert(
    fc.property(decoys, fc.domain(), (decoy, domain) => {
      expect(guard.refusal(arriving("127.0.0.1", { host: decoy + domain }))).toMatch(/host/);
      const origin = `http://${decoy}${domain}`;
      expect(guard.refusal(arriving("127.0.0.1", { host: "localhost", origin }))).toMatch(/origin/);
    }),
  );
});

test("an origin, a host or a base path that cannot work is refused", () => {
  expect(() => createGuard({ allowOrigins: ["app.test"] })).toThrow("not an origin");
  expect(() => createGuard({ allowOrigins: ["https://a.test;script-src"] })).toThrow(
    "not an origin",
  );
  expect(() => createGuard({ allowHosts: ["https://app.test"] })).toThrow("not a host name");
  expect(() => parseBasePath("/a/../b")).toThrow("cannot be a base path");
  expect(["", "/", " a/b/ "].map(parseBasePath)).toEqual(["", "", "/a/b"]);
});
