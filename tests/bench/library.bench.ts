// Unary calls through the built library, 50 at once, beside grpc-js's own client, by CPU time.
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { credentials, loadPackageDefinition } from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { packagePath } from "#main/core/resources.ts";
import { figure, medians, report } from "#support/bench.ts";
import { startFrameServer } from "#support/frame-server.ts";

const [CALLERS, CALLS_EACH, ROUNDS] = [50, 200, 7];

const { connect } = await import(pathToFileURL(packagePath("out/main/library.js")).href);
const server = await startFrameServer();
const ours = connect(`grpc://${server.address}`, { schema: { protos: [server.proto] } });
const { Feed } = loadPackageDefinition(loadSync(server.proto)).bench as any;
const theirs = new Feed(server.address, credentials.createInsecure());

type One = (request: { count: number }) => Promise<{ sequence: number }>;
const library: One = (request) => ours.call("bench.Feed/One", request).reply();
const direct: One = promisify(theirs.One.bind(theirs));

async function callsForACpuSecond(one: One) {
  async function caller() {
    for (let count = 1; count <= CALLS_EACH; count++) {
      if ((await one({ count })).sequence !== count) throw new Error("A reply was wrong.");
    }
  }
  const before = process.cpuUsage();
  await Promise.all(Array.from({ length: CALLERS }, caller));
  const { user, system } = process.cpuUsage(before);
  return (CALLERS * CALLS_EACH * 1e6) / (user + system);
}

for (const one of [library, direct]) await callsForACpuSecond(one);
const rates = await medians(ROUNDS, {
  library: () => callsForACpuSecond(library),
  direct: () => callsForACpuSecond(direct),
});
const share = rates.library / rates.direct;
report(
  "unary calls for a CPU second, 50 at once",
  `${figure(rates.library)}; grpc-js ${figure(rates.direct)}; ${figure(share)} of that`,
  { text: "at least 0.8", holds: share >= 0.8 },
);
ours.close();
theirs.close();
server.stop();
