// The gateway's unary rate with 50 connections, beside grpc-js calling the same server directly.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { promisify } from "node:util";
import { credentials, loadPackageDefinition } from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { figure, medians, report, timed } from "#support/bench.ts";
import { startCli } from "#support/cli.ts";
import { startFrameServer } from "#support/frame-server.ts";

const CONNECTIONS = 50;
const CALLS_EACH = 200;
const ROUNDS = 7;

const server = await startFrameServer();
const gateway = startCli([
  "gateway",
  server.address,
  "--plaintext",
  "--proto",
  server.proto,
  "--port",
  "0",
]);
await once(gateway.child.stdout, "data");
const { host, port } = new URL(gateway.stdout().trim());
const { Feed } = loadPackageDefinition(loadSync(server.proto)).bench as any;
const direct = new Feed(server.address, credentials.createInsecure());
const one = promisify(direct.One.bind(direct));
let errors = 0;

async function callDirectly() {
  for (let count = 1; count <= CALLS_EACH; count++) {
    if ((await one({ count })).sequence !== count) errors++;
  }
}

/** On a bare socket, since Node's HTTP client would take as much of the machine as the gateway. */
function callThroughGateway() {
  const socket = connect(Number(port), "127.0.0.1").setEncoding("latin1").setNoDelay();
  let count = 0;
  let answer = "";
  function next() {
    if (++count > CALLS_EACH) return void socket.end();
    const body = `{"count":${count}}`;
    socket.write(
      `POST /v1/bench.Feed/One HTTP/1.1\r\nHost: ${host}\r\nContent-Length: ${body.length}\r\n\r\n${body}`,
    );
  }
  socket.on("data", (chunk) => {
    if (!(answer += chunk).endsWith("}\n")) return;
    if (!answer.startsWith("HTTP/1.1 200") || !answer.includes(`"sequence":${count},`)) errors++;
    answer = "";
    next();
  });
  next();
  return once(socket, "close").then(() => (errors += CALLS_EACH + 1 - count));
}

async function rate(caller: () => Promise<unknown>) {
  const ms = await timed(() => Promise.all(Array.from({ length: CONNECTIONS }, caller)));
  return (CONNECTIONS * CALLS_EACH * 1000) / ms;
}

const residentMiB = () =>
  Number(execFileSync("ps", ["-o", "rss=", "-p", `${gateway.child.pid}`])) / 1024;

try {
  for (const caller of [callDirectly, callThroughGateway, callThroughGateway]) await rate(caller);
  const warm = residentMiB();
  const rates = await medians(ROUNDS, {
    direct: () => rate(callDirectly),
    gateway: () => rate(callThroughGateway),
  });
  const share = rates.gateway / rates.direct;
  const calls = figure(ROUNDS * CONNECTIONS * CALLS_EACH, "calls");
  const after = residentMiB();

  report("grpc-js, 50 unary calls at once", figure(rates.direct, "calls/s"));
  report(
    "gateway, 50 connections",
    `${figure(rates.gateway, "calls/s")}, ${figure(share)} of that`,
    {
      text: "at least 0.8",
      holds: share >= 0.8,
    },
  );
  report("wrong or missing answers", figure(errors), { text: "none", holds: errors === 0 });
  report(`gateway's memory over ${calls}`, `${figure(warm)} to ${figure(after, "MiB")}`, {
    text: "grows by under a fifth",
    holds: after < warm * 1.2,
  });
} finally {
  direct.close();
  gateway.child.kill();
  server.stop();
}
