// The body encoder beside protobuf-es, then the editor and the form in the real window.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fromJsonString, toBinary } from "@bufbuild/protobuf";
import { encodeBody } from "#main/core/codec/body/encode.ts";
import { packagePath } from "#main/core/resources.ts";
import { loadSchema } from "#main/core/schema/load.ts";
import { startDemo } from "#main/demo/server.ts";
import { figure, median, medians, report, timed } from "#support/bench.ts";
import { launchWindow } from "#support/launch.ts";

const home = (process.env.WIRECALL_HOME = mkdtempSync(join(tmpdir(), "wirecall-bench-")));

function order(count: number) {
  const items = Array.from({ length: count }, (_, at) => ({
    sku: `BOLT-M${at}`,
    quantity: at + 1,
  }));
  return JSON.stringify(
    { customerId: "9007199254740993", deliverBy: "2026-03-04T12:00:00Z", items, note: "" },
    null,
    2,
  );
}
const [SMALL, THOUSAND, MEGABYTE] = [order(2), order(1000), order(16_500)];

async function encoding() {
  const schema = await loadSchema({ protosets: [packagePath("out/resources/demo.binpb")] });
  const type = await schema.message("orders.v2.CreateOrderRequest");
  for (const [text, times] of [
    [SMALL, 20_000],
    [MEGABYTE, 3],
  ] as const) {
    const repeat = (work) => () =>
      timed(async () => {
        for (let round = 0; round < times; round++) await work();
      });
    const { ours, theirs } = await medians(7, {
      ours: repeat(() => encodeBody(type, text, schema)),
      theirs: repeat(() => toBinary(type, fromJsonString(type, text))),
    });
    const each = (ms: number) =>
      times > 1000 ? figure((ms / times) * 1000, "µs") : figure(ms / times, "ms");
    report(
      `Encode ${figure(text.length, "bytes")} of JSON`,
      `${each(ours)} (protobuf-es: ${each(theirs)})`,
    );
  }
}

/** The milliseconds from the first input event of `act` to the frame that shows `text` in `selector`. */
async function untilShown({ page }, act, selector: string, text: string) {
  await page.evaluate(`window.shown = new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error("It was never shown.")), 20000);
    let began;
    for (const type of ["pointerdown", "keydown"]) {
      addEventListener(type, (event) => (began ??= event.timeStamp), { capture: true, once: true });
    }
    const look = () => {
      const found = [...document.querySelectorAll(${JSON.stringify(selector)})]
        .some((one) => (one.value ?? one.textContent).includes(${JSON.stringify(text)}));
      if (began && found) setTimeout(() => resolve(performance.now() - began));
      else requestAnimationFrame(look);
    };
    look();
  }); undefined`);
  await act();
  return page.evaluate("window.shown");
}

function reportTimes(work: string, times: number[], budget: number) {
  const target = { text: `under ${budget} ms`, holds: median(times) < budget };
  report(
    work,
    `${figure(median(times), "ms")} (slowest ${figure(Math.max(...times), "ms")})`,
    target,
  );
}

async function computeApi() {
  const proto = packagePath(
    "node_modules/google-proto-files/google/cloud/compute/v1/compute.proto",
  );
  const w = await launchWindow({ home, args: [proto] });
  const { page } = w;
  const [opening, completing] = [[], []];
  await page.getByRole("treeitem").first().waitFor({ timeout: 120_000 });
  const resources = [
    "address",
    "disk",
    "firewall",
    "image",
    "instance",
    "network",
    "router",
    "snapshot",
    "subnetwork",
  ];
  for (const resource of resources) {
    const service =
      resource.replace(/^./, (letter) => letter.toUpperCase()) +
      (resource.endsWith("s") ? "es" : "s");
    await page.getByRole("textbox", { name: /^Filter/ }).fill(`v1.${service}/Insert`);
    await page.waitForTimeout(500);
    const method = page.getByRole("treeitem", { name: "Insert", exact: true }).first();
    opening.push(await untilShown(w, () => method.click(), ".view-line", `"${resource}Resource"`));
    await w.setBody(`{"${resource}Resource": {\n\n}}`);
    await page.keyboard.press("ArrowUp");
    await page.waitForTimeout(500);
    completing.push(
      await untilShown(
        w,
        () => page.keyboard.type('"'),
        ".suggest-widget .monaco-list-row",
        "description",
      ),
    );
    await page.keyboard.press("Escape");
  }
  reportTimes("Open a method of Google's compute API", opening, 200);
  reportTimes("Complete a field of it", completing, 100);
  await w.app.close();
}

async function typeLetters(w, selector: string) {
  const times = [];
  for (let typed = "q"; typed.length <= 15; typed += "q") {
    times.push(await untilShown(w, () => w.page.keyboard.type("q"), selector, typed));
    await w.page.waitForTimeout(150);
  }
  return times;
}

async function largeBodies() {
  const demo = await startDemo();
  const w = await launchWindow({ home: join(home, "second") });
  const { page } = w;
  await w.connect(demo.address);
  await w.pick("CreateOrder");

  await w.setBody(MEGABYTE);
  for (const key of ["ArrowUp", "End", "ArrowLeft"]) await page.keyboard.press(key);
  await page.waitForTimeout(2000);
  reportTimes("A keystroke in a 1 MB body", await typeLetters(w, ".view-line"), 100);

  await w.setBody(THOUSAND);
  const opening = [];
  for (let round = 0; round < 5; round++) {
    await w.request.getByRole("tab", { name: "Options" }).click();
    const open = () => w.request.getByRole("tab", { name: "Form" }).click();
    opening.push(await untilShown(w, open, "[data-field=sku] textarea", "BOLT-M9"));
  }
  reportTimes("Open a form with 1,000 list items", opening, 200);
  await page.getByRole("textbox", { name: "sku" }).first().click();
  reportTimes("A keystroke in it", await typeLetters(w, "[data-field=sku] textarea"), 100);
  await w.app.close();
  await demo.stop();
}

await encoding();
await computeApi();
await largeBodies();
rmSync(home, { recursive: true, force: true, maxRetries: 5 });
