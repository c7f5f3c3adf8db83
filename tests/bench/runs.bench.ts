// A run over many data rows: its memory and speed on the command line, and the window meanwhile.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { homePath } from "#main/core/home.ts";
import { startDemo } from "#main/demo/server.ts";
import { figure, report, timed } from "#support/bench.ts";
import { CLI } from "#support/cli.ts";
import { launchWindow } from "#support/launch.ts";
import { missing } from "#support/system.ts";
import { workspace } from "#support/workspace.ts";

const [FEW, MANY] = [10_000, 100_000];
const demo = await startDemo();

/** Each row has a password of its own, and every hundredth fails its check. */
function withRows(count: number) {
  const rows = Array.from({ length: count }, (_, at) => `${at + 1},00${at},pass-${at}-word`);
  return workspace({
    "wirecall.yaml": `version: 1\ndefaults: { address: "grpc://${demo.address}" }\n`,
    "rows.csv": `id,code,password\n${rows.join("\n")}\n`,
    "requests/echo.yaml": JSON.stringify({
      method: "playground.v1.Playground/Echo",
      data: "rows.csv",
      body: '{"id": {{id}}, "text": "{{code}}", "word": "{{password}}"}',
      expect: ['response.text == "{{code}}"', "response.id % 100 != 0"],
    }),
    "peak.cjs": 'process.on("exit", () => console.error(process.resourceUsage().maxRSS));',
  });
}

async function runRows(count: number) {
  const cwd = withRows(count);
  const node = ["--min-semi-space-size=16", "--require", "./peak.cjs", CLI];
  const child = spawn(process.execPath, [...node, "run", "--out", "json", "--junit", "r.xml"], {
    cwd,
  });
  let [end, stderr] = ["", ""];
  child.stdout.on("data", (chunk) => (end = (end + chunk).slice(-200)));
  child.stderr.on("data", (chunk) => (stderr += chunk));
  const ms = await timed(() => once(child, "close"));
  const cases = readFileSync(join(cwd, "r.xml"), "utf8").split("<testcase ").length - 1;
  if (cases !== count || !end.includes(`"failed":${count / 100},`)) throw new Error(end + stderr);
  return { rate: (count / ms) * 1000, peakMb: Number(stderr.trim().split("\n").at(-1)) / 1000 };
}

const [few, many] = [await runRows(FEW), await runRows(MANY)];
report("100,000 rows, with both reports", `${figure(many.rate)} a second`);
report(
  "Peak memory",
  `${figure(many.peakMb, "MB")}, against ${figure(few.peakMb, "MB")} for 10,000`,
  {
    text: "within 30 MB",
    holds: many.peakMb - few.peakMb <= 30,
  },
);

if (!missing("electron", "display")) {
  const w = await launchWindow({ home: homePath("window"), args: [withRows(MANY)] });
  await w.page.getByRole("treeitem", { name: /^Echo/ }).waitFor();
  await w.button("Run all").click();
  const status = w.page.getByRole("status").filter({ hasText: "passed" });
  await status.waitFor();
  await w.page.evaluate(() => {
    const tasks = ((globalThis as any).tasks = [0]);
    new PerformanceObserver((list) =>
      tasks.push(...list.getEntries().map((task) => task.duration)),
    ).observe({ type: "longtask" });
  });
  // Polled seldom, since finding an element is a task of the page's too.
  const ended = () => document.body.textContent.includes("99,000 passed, 1,000 failed");
  const ms = await timed(() =>
    w.page.waitForFunction(ended, null, { polling: 1000, timeout: 1_800_000 }),
  );
  const longest = await w.page.evaluate(() => Math.max(...(globalThis as any).tasks));
  report("100,000 rows in the window", `${figure((MANY / ms) * 1000)} a second`);
  report("Its longest page task", longest ? figure(longest, "ms") : "under 50 ms", {
    text: "100 ms",
    holds: longest <= 100,
  });
  await w.app.close();
}
await demo.stop();
process.exit();
