// `wirecall call`: a stream into a pipe against `buf curl`, its memory, and a cold call.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { text } from "node:stream/consumers";
import { setTimeout as delay } from "node:timers/promises";
import { homePath } from "#main/core/home.ts";
import { packagePath } from "#main/core/resources.ts";
import { startDemo } from "#main/demo/server.ts";
import { figure, medians, report } from "#support/bench.ts";
import { CLI } from "#support/cli.ts";
import { startFrameServer } from "#support/frame-server.ts";

const COUNT = 500_000;
const MEMORY_COUNT = 1_000_000;
const FLAT_MB = 20;
const SLOW_READER_MS = 4;
const PEAK_MEMORY =
  "data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))";

// The binary itself: its npm wrapper would add the start of Node to buf's time.
const platform = `${process.platform}-${process.arch === "arm64" && process.platform === "linux" ? "aarch64" : process.arch}`;
const BUF = createRequire(import.meta.url).resolve(
  `@bufbuild/buf-${platform}/bin/buf${process.platform === "win32" ? ".exe" : ""}`,
);

/** Runs a program into a pipe, and checks how its output ends. */
async function run(program: string, args: string[], ending: RegExp, pauseMs = 0) {
  const began = performance.now();
  const child = spawn(program, args, { cwd: packagePath(), stdio: ["ignore", "pipe", "pipe"] });
  const [stderr, closed] = [text(child.stderr), once(child, "close")];
  let tail = "";
  for await (const chunk of child.stdout) {
    tail = (tail + chunk.subarray(-200)).slice(-200);
    if (pauseMs > 0) await delay(pauseMs);
  }
  const [code] = await closed;
  const ms = performance.now() - began;
  if (code !== 0 || !ending.test(tail))
    throw new Error(`${args.join(" ")}:\n${tail}\n${await stderr}`);
  return { ms, stderr: await stderr };
}

// It would add the same long wait to every start of Node, and so flatter a ratio.
delete process.env.NODE_EXTRA_CA_CERTS;

const feed = await startFrameServer();
const url = `http://${feed.address}/bench.Feed/Stream`;
const body = (count: number) => ["-d", `{"count": ${count}}`];
const lastOf = (count: number) => new RegExp(`"sequence": +${count},`);
const call = (count: number) => [CLI, "call", url, "--proto", feed.proto, ...body(count)];
const bufCurl = ["curl", "--protocol=grpc", "--http2-prior-knowledge", "--schema", feed.proto];

const stream = await medians(3, {
  wirecall: async () => (await run(process.execPath, call(COUNT), lastOf(COUNT))).ms,
  buf: async () => (await run(BUF, [...bufCurl, ...body(COUNT), url], lastOf(COUNT))).ms,
});
const rate = (ms: number) => figure((COUNT / ms) * 1000, "a second");
report(
  `${figure(COUNT)} messages into a pipe, start to exit`,
  `${rate(stream.wirecall)}; buf curl ${rate(stream.buf)}; ${figure(stream.buf / stream.wirecall)} times`,
  { text: "at least 3 times", holds: stream.buf >= 3 * stream.wirecall },
);

async function peakMb(count: number, pauseMs = 0) {
  // V8 grows its young generation to this cap at a moment that varies from run to run. That one
  // step of about 20 MB is not the stream's doing, so every run starts past it.
  const args = ["--min-semi-space-size=16", "--import", PEAK_MEMORY, ...call(count)];
  return Number((await run(process.execPath, args, lastOf(count), pauseMs)).stderr) / 1000;
}
const [usual, longer, slow] = [
  await peakMb(MEMORY_COUNT),
  await peakMb(MEMORY_COUNT * 10),
  await peakMb(MEMORY_COUNT, SLOW_READER_MS),
];
report(
  `peak memory for ${figure(MEMORY_COUNT)}`,
  `${figure(usual, "MB")}; ${figure(longer, "MB")} at ten times the count; ${figure(slow, "MB")} with a slow reader`,
  { text: `within ${FLAT_MB} MB`, holds: Math.max(longer, slow) <= usual + FLAT_MB },
);
feed.stop();

const demo = await startDemo();
const echo = [CLI, "call", demo.address, "playground.v1.Playground/Echo", "-d", '{"text": "hi"}'];
const cold = await medians(21, {
  call: async () => (await run(process.execPath, echo, /"text": "hi"/)).ms,
  node: async () => (await run(process.execPath, ["-e", "0"], /^$/)).ms,
});
report(
  "a cold call with reflection",
  `${figure(cold.call, "ms")}; node -e 0 ${figure(cold.node, "ms")}; ${figure(cold.call / cold.node)} times`,
  { text: "at most 3.3 times", holds: cold.call <= 3.3 * cold.node },
);
const first = await medians(5, {
  call: async () => {
    rmSync(homePath("cache"), { recursive: true, force: true });
    return (await run(process.execPath, echo, /"text": "hi"/)).ms;
  },
});
report("the very first call, which writes the code cache", figure(first.call, "ms"));
await demo.stop();
