// The window against bare grpc-js, on a server that is faster than either.
import { startBareClient } from "#support/bare-client.ts";
import { figure, median, medians, report } from "#support/bench.ts";
import { startFrameServer } from "#support/frame-server.ts";
import { launchWindow } from "#support/launch.ts";

const MILLION = 1_000_000;
const ITEMS_IN_50_MB = Math.ceil(50e6 / 28);

const server = await startFrameServer();
const bare = startBareClient(server.address);

const w = await launchWindow({ home: process.env.WIRECALL_HOME!, args: [server.proto] });
await w.page.getByRole("treeitem", { name: "Stream", exact: true }).waitFor();
await w.connect(server.address);

// Times are taken inside the page, from the click to the frame after the text appears.
await w.page.evaluate(`
  window.longest = 0;
  new PerformanceObserver((tasks) => {
    for (const { duration } of tasks.getEntries()) longest = Math.max(longest, duration);
  }).observe({ type: "longtask" });
  window.press = (name, selector, pattern) => new Promise((resolve) => {
    const region = document.querySelector('[aria-label="Response"]');
    const began = performance.now();
    let changed = false;
    const observer = new MutationObserver(() => {
      const element = region.querySelector(selector);
      const holds = element?.checkVisibility({ visibilityProperty: true })
        && new RegExp(pattern).test(element.textContent.replaceAll("\\u00a0", " "));
      changed ||= !holds || name === "Cancel";
      if (!holds || !changed) return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - began)));
    });
    observer.observe(region, { subtree: true, childList: true, characterData: true, attributes: true });
    [...document.querySelectorAll("button")].find((button) => button.textContent.trim() === name).click();
  });
`);
const press = (name: string, selector: string, pattern: string) =>
  w.page.evaluate<number>(`press(...${JSON.stringify([name, selector, pattern])})`);
const STATUS = '[role="status"]';
const rest = () => w.page.waitForTimeout(1000);

/** The longest task since the last time of asking. The browser reports none under 50 ms. */
const longestTask = () => w.page.evaluate<number>("[longest, longest = 0][0]");

function reportTasks(longest: number) {
  const measured = longest ? figure(longest, "ms") : "under 50 ms";
  report("  longest page task", measured, { text: "at most 100 ms", holds: longest <= 100 });
}

async function memoryMB() {
  await rest();
  const metrics = await w.app.evaluate(({ app }) => app.getAppMetrics());
  return metrics.reduce((sum, { memory }) => sum + memory.workingSetSize, 0) / 1000;
}

async function unary() {
  await w.pick("One");
  let number = 0;
  const { window, baseline } = await medians(41, {
    baseline: () => bare.call("One", 1),
    async window() {
      await w.setBody(`{"count": ${++number}}`);
      await w.page.waitForTimeout(400);
      return press("Send", ".view-lines", `"sequence": ${number}\\b`);
    },
  });
  const more = window - baseline;
  report(
    "Send to reply on screen, warm",
    `${figure(window, "ms")}, against ${figure(baseline, "ms")}`,
    {
      text: "under 30 ms more",
      holds: more < 30,
    },
  );
}

async function million() {
  await w.pick("Stream");
  await w.setBody(`{"count": ${MILLION}}`);
  const tasks: number[] = [];
  const { window, baseline } = await medians(5, {
    baseline: () => rest().then(() => bare.call("Stream", MILLION)),
    async window() {
      await longestTask();
      const ms = await press("Send", STATUS, "OK\\s*1,000,000 messages");
      await rest();
      tasks.push(await longestTask());
      return ms;
    },
  });
  const rate = (ms: number) => figure((1000 * MILLION) / ms, "a second");
  report(
    "1,000,000 messages",
    `${rate(window)}, against ${rate(baseline)} (${figure(baseline / window)}x)`,
    {
      text: "at least half",
      holds: window <= 2 * baseline,
    },
  );
  reportTasks(median(tasks));
}

/** Drags the scrollbar to each place, then turns the wheel a row at a time. */
async function everyRowIsReachable(count: number) {
  const list = w.response.getByRole("listbox", { name: "Messages" });
  const numbers = async () => {
    await w.page.waitForTimeout(150);
    const rows = await list.getByRole("option").allTextContents();
    return rows.map((row) => Number(/"sequence": (\d+)/.exec(row)?.[1]));
  };
  const drag = (share: number) =>
    list.evaluate((element, to) => (element.scrollTop = to * element.scrollHeight), share);
  await list.hover();
  const checks = [];
  for (const share of [0.25, 0.5, 0.9]) {
    await drag(share);
    const [before] = await numbers();
    await w.page.mouse.wheel(0, 26);
    checks.push((await numbers())[0] === before + 1, Math.abs(before / count - share) < 0.01);
  }
  await drag(0);
  checks.push((await numbers())[0] === 1);
  await drag(1);
  checks.push((await numbers()).at(-1) === count);
  return checks.every(Boolean);
}

async function tenMillion() {
  const atOne = await memoryMB();
  await w.setBody(`{"count": ${10 * MILLION}}`);
  await press("Send", STATUS, "OK\\s*10,000,000 messages");
  const atTen = await memoryMB();
  report(
    "10,000,000 messages",
    `${figure(atTen, "MB")} in all, against ${figure(atOne, "MB")} at 1,000,000`,
    {
      text: "within 100 MB",
      holds: atTen - atOne <= 100,
    },
  );
  const holds = await everyRowIsReachable(10 * MILLION);
  report("  scrolling", holds ? "reaches both ends, and moves by single rows" : "skips rows", {
    text: "every row",
    holds,
  });
}

async function cancel() {
  await w.setBody('{"count": 4000000000}');
  const { ms } = await medians(5, {
    async ms() {
      await press("Send", STATUS, "Streaming");
      await rest();
      return press("Cancel", STATUS, "CANCELLED");
    },
  });
  report("Cancel at full rate", figure(ms, "ms"), { text: "within 100 ms", holds: ms <= 100 });
}

async function bigReply() {
  await w.pick("Big");
  await w.setBody(`{"count": ${ITEMS_IN_50_MB}}`);
  const tasks: number[] = [];
  const { window, baseline } = await medians(3, {
    baseline: () => bare.call("Big", ITEMS_IN_50_MB),
    async window() {
      await longestTask();
      const ms = await press("Send", '[role="group"][aria-label="Message"]', '"sequence": 2\\b');
      await w.response
        .locator('[aria-label="Message"][aria-busy="false"]')
        .waitFor({ timeout: 60_000 });
      tasks.push(await longestTask());
      return ms;
    },
  });
  const measured = `first screen ${figure(window, "ms")} after Send; grpc-js has it after ${figure(baseline, "ms")}`;
  report("A 50 MB reply", measured, {
    text: "within 1 s of its arrival",
    holds: window - baseline <= 1000,
  });
  reportTasks(median(tasks));
}

/** It comes last, since the column stays pinned. */
async function plot() {
  await w.pick("Stream");
  await w.setBody('{"count": 3}');
  await press("Send", STATUS, "OK\\s*3 messages");
  await w.response.locator(".view-line", { hasText: "sequence" }).click({ button: "right" });
  await w.page.getByRole("menuitem", { name: "Plot it" }).click();
  await w.response.getByText("3 values").waitFor();
  await w.setBody(`{"count": ${MILLION}}`);
  const tasks: number[] = [];
  const { ms } = await medians(5, {
    async ms() {
      await longestTask();
      const took = await press("Send", ".head span", "^1,000,000 values, 1 to 1,000,000$");
      await rest();
      tasks.push(await longestTask());
      return took;
    },
  });
  report("1,000,000 messages, pinned and plotted live", `complete ${figure(ms, "ms")} after Send`);
  reportTasks(median(tasks));
}

try {
  for (const part of [unary, million, tenMillion, cancel, bigReply, plot]) await part();
} finally {
  bare.stop();
  server.stop();
  await w.app.close();
}
