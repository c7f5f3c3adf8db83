import { expect, it, onTestFinished, vi } from "vitest";
import { makePki } from "#support/certificates.ts";
import { runCli, startCli } from "#support/cli.ts";
import { ETCD_SCHEMA, startEtcd } from "#support/peers.ts";
import { missing } from "#support/system.ts";
import { jsonLines } from "./servers.ts";

it.skipIf(missing("etcd"))("shows a Put in a running Watch, over mTLS to etcd", async () => {
  const pki = await makePki();
  const etcd = await startEtcd(pki);
  onTestFinished(etcd.stop);
  const flags = [
    ...["--cacert", pki.tls.ca, "--cert", pki.tls.cert, "--key", pki.tls.key],
    ...ETCD_SCHEMA.protos.flatMap((path) => ["--proto", path]),
    ...ETCD_SCHEMA.importPaths.flatMap((path) => ["--import-path", path]),
  ];
  const watch = startCli(["call", etcd.address, "Watch", "-d", "@-", "--out", "ndjson", ...flags]);
  onTestFinished(() => void watch.child.kill());
  const seen = (index: number) =>
    vi.waitUntil(() => watch.stdout().split("\n")[index + 1] !== undefined, 30_000);
  watch.child.stdin.write('{"createRequest": {"key": "aw=="}}');
  await seen(0);

  const put = ["-d", '{"key": "aw==", "value": "dg=="}', etcd.address, "etcdserverpb.KV/Put"];
  expect(await runCli(["grpcurl", ...flags, ...put])).toMatchObject({ code: 0 });
  await seen(1);
  expect(jsonLines(watch.stdout())).toMatchObject([
    { created: true },
    { events: [{ kv: { key: "aw==", value: "dg==" } }] },
  ]);
});
