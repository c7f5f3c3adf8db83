// Opening a large workspace, and what a workspace and the history add to a call.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { homePath } from "#main/core/home.ts";
import { changePreferences } from "#main/core/preferences.ts";
import { startDemo } from "#main/demo/server.ts";
import { figure, median, medians, report, timed } from "#support/bench.ts";
import { launchWindow, ROOT } from "#support/launch.ts";
import { missing } from "#support/system.ts";
import { workspace } from "#support/workspace.ts";

const IN_A_FOLDER = 50;

function largeWorkspace(count: number) {
  const root = workspace({});
  for (let index = 0; index < count; index++) {
    const folder = join(root, `requests/service-${Math.floor(index / IN_A_FOLDER)}`);
    if (index % IN_A_FOLDER === 0) mkdirSync(folder, { recursive: true });
    const body = `{\n    "customerId": ${index},\n    "note": "{{note}}"\n  }`;
    const text = `method: orders.v2.Orders/CreateOrder\nbody: |\n  ${body}\nexpect:\n  - response.total > 0\n`;
    writeFileSync(join(folder, `request-${index}.yaml`), text);
  }
  return root;
}

/** The built engine in its own thread, as the window runs it. */
function startEngine() {
  const worker = new Worker(join(ROOT, "out/main/engine.js"), { execArgv: [] });
  let next = 0;
  const post = (message) => worker.postMessage({ type: "message", message });
  /** Resolves with the result, or leaves at the first update that `enough` accepts. */
  const ask = (operation, input?, enough = (_update) => false) =>
    new Promise<any>((resolve, reject) => {
      const id = ++next;
      worker.on("message", function listen(message) {
        if (message.id !== id || (message.type === "update" && !enough(message.update))) return;
        worker.off("message", listen);
        post({ id, cancel: true });
        if (message.type === "error") reject(new Error(message.error.message));
        else resolve(message.update ?? message.result);
      });
      post({ id, operation, input });
    });
  return { ask, stop: () => worker.terminate() };
}

async function timeListing(root: string, count: number) {
  const engine = startEngine();
  await engine.ask("workspace.recent");
  let listed = 0;
  const ms = await timed(async () => {
    await engine.ask("workspace.open", { path: root });
    const { entries } = await engine.ask("workspace.watch", { root }, () => true);
    listed = entries.filter((entry) => entry.method).length;
  });
  await engine.stop();
  if (listed !== count) throw new Error(`${listed} of ${count} requests were listed.`);
  return ms;
}

const [small, large] = [largeWorkspace(5000), largeWorkspace(50_000)];
const listing = await medians(3, {
  small: () => timeListing(small, 5000),
  large: () => timeListing(large, 50_000),
});
const growth = listing.large / listing.small;
report("List 5,000 requests", figure(listing.small, "ms"));
report("List 50,000 requests", `${figure(listing.large, "ms")}, ${figure(growth)} times as long`, {
  text: "linear, at most 13 times",
  holds: growth <= 13,
});

if (!missing("electron", "display")) {
  const w = await launchWindow({ home: homePath("window") });
  await w.answerDialogs(small);
  const times: number[] = [];
  for (let round = 0; round < 5; round++) {
    await w.page.waitForTimeout(1000);
    times.push(
      await timed(async () => {
        await w.menu("workspace.open");
        await w.page.waitForFunction(() => document.querySelector('[aria-label="Service 0"]'));
      }),
    );
    await w.button("Workspace menu").click();
    await w.page.getByText("Close workspace").click();
  }
  await w.app.close();
  report(
    "Open 5,000 requests in the window",
    `${figure(median(times), "ms")}, the first time ${figure(times[0], "ms")}`,
    {
      text: "within 1 s",
      holds: median(times) <= 1000,
    },
  );
}

const demo = await startDemo();
const root = workspace({
  "wirecall.yaml":
    'version: 1\ndefaults:\n  address: "{{host}}"\n  metadata: [{ name: x-key, value: "{{key}}" }]\n',
  "environments/local.yaml": `variables: { host: "${demo.address}" }\nsecrets: [key]\n`,
  "requests/a/folder.yaml": "defaults: { deadline: 10 }",
  ".env": "KEY=not-a-real-key",
});
const engine = startEngine();
const spec = { method: "playground.v1.Playground/Echo", body: '{"text": "hello"}' };
const bare = {
  spec: { ...spec, address: demo.address, deadline: 10, metadata: [{ name: "x-key", value: "k" }] },
};
const saved = {
  spec: { ...spec, expect: ['response.text == "hello"'] },
  origin: { workspace: root, file: "requests/a/echo.yaml", environment: "local" },
};
async function timeCalls(request, keepHistory: boolean) {
  await changePreferences({ keepHistory });
  const times: number[] = [];
  for (let call = 0; call < 60; call++) {
    times.push(await timed(() => engine.ask("calls.start", request, (update) => update.outcome)));
    // As between two presses of Send: the call before has been checked and written down.
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
  return median(times);
}
const calls = await medians(5, {
  bare: () => timeCalls(bare, false),
  saved: () => timeCalls(saved, true),
});
report(
  "A warm unary call with inheritance, a secret, a check and history",
  `${figure(calls.saved, "ms")}, against ${figure(calls.bare, "ms")} with none`,
);
await engine.stop();
await demo.stop();
process.exit();
