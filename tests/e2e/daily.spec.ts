import { copyFileSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { makePki } from "#support/certificates.ts";
import { bodyOf, showPane } from "#support/editor.ts";
import type { Window } from "#support/launch.ts";
import { freePort, startEtcd } from "#support/peers.ts";
import { missing } from "#support/system.ts";
import { tempFolder } from "#support/temp.ts";
import { expect, expectAccessible, test } from "#support/window.ts";
import { workspace } from "#support/workspace.ts";

const tabs = (w: Window) => w.page.getByRole("tablist", { name: "Open tabs" }).getByRole("tab");
const item = (w: Window, name: string) => w.page.getByRole("treeitem", { name, exact: true });
const editor = (w: Window) => w.request.getByRole("textbox", { name: "Request body" });

test("a body opens with what is required, and is filled in and cleared", async ({
  launch,
  demo,
}) => {
  const w = await launch();
  const body = async () => JSON.parse(await bodyOf(w));
  await w.connect(demo);
  await w.pick("Subscribe");
  expect(await body()).toEqual({ symbols: [], interval: null, filter: null });
  await w.setBody('{"symbols": ["BOLT"]}');
  await w.button("Fill in everything").click();
  await expect.poll(body).toMatchObject({ symbols: ["BOLT"], filter: { minSize: "0" } });
  await showPane(w, "Form");
  await w.button("Clear").click();
  await expect(w.request.getByRole("textbox", { name: /symbols/ })).toHaveCount(0);
  await w.button("Undo").click();
  expect(await body()).toMatchObject({ symbols: ["BOLT"] });
});

for (const [width, height] of [
  [1360, 840],
  [900, 600],
]) {
  test(`nothing moves during a fast stream at ${width} x ${height}`, async ({ launch, demo }) => {
    const w = await launch();
    await w.resize(width, height);
    await w.connect(demo);
    await w.pick("Subscribe");
    await w.setBody('{"interval": "0.0005s"}');
    const boxes = (parts) => Promise.all(parts.map((part) => part.boundingBox()));
    const frame = [
      ...["Send", "Finish", "Cancel", "Save"].map(w.button),
      w.response.getByRole("tab", { name: "Connection" }),
      w.response.getByRole("tabpanel"),
    ];
    const before = await boxes(frame);
    await w.button("Send").click();
    const stream = [
      w.response.getByRole("listbox"),
      w.button("Pause"),
      w.response.getByRole("textbox", { name: "Filter messages" }),
    ];
    const begun = await boxes(stream);
    await expect(w.status).toContainText(/\d,\d{3} messages/);
    await expect(w.button("Follow")).toHaveAttribute("aria-pressed", "true");
    expect(await boxes(frame)).toEqual(before);
    await w.button("Pause").click();
    await w.button("Cancel").click();
    await expect(w.status).toContainText("CANCELLED");
    expect(await boxes([...frame, ...stream])).toEqual([...before, ...begun]);
  });
}

test("Follow outlasts a change of size, and not a scroll", async ({ launch, demo }) => {
  const w = await launch();
  await w.connect(demo);
  await w.pick("ListTrades");
  await w.setBody('{"count": 500}');
  await w.button("Send").click();
  await expect(w.status).toContainText("500 messages");
  const list = w.response.getByRole("listbox");
  await expect(list.getByRole("option").last()).toContainText(/^\s*500/);
  await list.evaluate(async (element) => {
    const scrolled = new Promise((resolve) => element.addEventListener("scroll", resolve));
    element.style.marginBottom = "-60px";
    void element.scrollTop;
    element.style.marginBottom = "";
    await scrolled;
  });
  await expect(w.button("Follow")).toHaveAttribute("aria-pressed", "true");
  await list.hover();
  await w.page.mouse.wheel(0, -100);
  await expect(w.button("Follow")).toHaveAttribute("aria-pressed", "false");
});

test("browsing methods reuses an untouched tab, also after a restart", async ({ launch, demo }) => {
  const first = await launch();
  await first.connect(demo);
  await first.pick("GetQuote");
  await first.button("Send").click();
  await expect(first.status).toContainText("OK");
  await first.setBody('{"symbol": "BOLT"}');
  await first.pick("Echo");
  await tabs(first).first().click();
  await first.pick("Count");
  await expect(tabs(first)).toHaveText([
    new RegExp(`GetQuote\\s*${demo.replace(/.*\//, "")}`),
    /Count/,
  ]);
  await first.app.close();
  const w = await launch();
  await w.pick("GetOrder");
  await expect(tabs(w)).toHaveText([/GetQuote/, /GetOrder/]);
});

test("many tabs keep the chosen one in view, are listed, and close", async ({ launch }) => {
  const w = await launch();
  for (let port = 1; port <= 9; port++) {
    await w.address.fill(`server.test:${port}`);
    await w.button("New request").click();
    await expect(w.address).toBeFocused();
  }
  await w.resize(900, 600);
  await expect(tabs(w).last()).toBeInViewport({ ratio: 0.95 });
  await w.button("All tabs").click();
  await w.page.getByRole("menuitemcheckbox", { name: "server.test:1" }).click();
  await expect(tabs(w).first()).toBeInViewport({ ratio: 0.95 });
  await w.button("All tabs").click();
  await w.page.getByRole("menuitem", { name: "Close Others" }).click();
  await expect(tabs(w)).toHaveText([/server.test:1/]);
});

test("a tab follows its request's rename, in the window and on disk", async ({ launch }) => {
  const root = workspace({ "requests/one.yaml": "method: p.S/M\n" });
  const w = await launch({ args: [root] });
  await item(w, "One").click();
  await w.page.keyboard.press("F2");
  await w.page.getByRole("textbox", { name: "Name" }).fill("Two");
  await w.page.keyboard.press("Enter");
  await expect(tabs(w)).toHaveText([/Two/]);
  await item(w, "Two").waitFor();
  renameSync(join(root, "requests/two.yaml"), join(root, "requests/three.yaml"));
  await expect(tabs(w)).toHaveText([/Three/]);
});

test("the sidebar fixes TLS step by step, with the key beside the certificate", async ({
  launch,
}) => {
  test.skip(missing("etcd"), "needs etcd");
  const pki = await makePki();
  const etcd = await startEtcd(pki);
  const folder = tempFolder({ "another.key": pki.server.key });
  copyFileSync(pki.client.certFile, join(folder, "me.crt"));
  copyFileSync(pki.client.keyFile, join(folder, "laptop-key.pem"));
  try {
    const w = await launch();
    const fix = (name: string) => w.page.locator("aside").getByRole("button", { name });
    await w.connect(`grpcs://${etcd.address}`);
    await w.answerDialogs(pki.ca.certFile);
    await fix("Choose a CA…").click();
    await fix("Choose a certificate…").waitFor();
    await expect(w.page.locator("aside :focus")).toHaveCount(1);
    await w.answerDialogs(join(folder, "me.crt"));
    await fix("Choose a certificate…").click();
    await fix("Use laptop-key.pem").click();
    await w.response.getByRole("tab", { name: "Connection" }).click();
    await expect(w.response).toContainText(`The connection to ${etcd.address} works`);
  } finally {
    await etcd.stop();
  }
});

test("the focus survives a removed row and a closed tab", async ({ launch }) => {
  const w = await launch();
  await showPane(w, /^Metadata/);
  await w.page.getByLabel("Name 1").fill("x-one");
  await w.button("Remove x-one").press("Enter");
  await expect(w.request.getByRole("group", { name: "Metadata" }).locator(":focus")).toHaveCount(1);
  await w.page.keyboard.press("ControlOrMeta+T");
  await expect(w.address).toBeFocused();
  await w.page.keyboard.press("ControlOrMeta+W");
  await expect(tabs(w)).toBeFocused();
});

test("Tab indents, and after Escape it leaves the editor", async ({ launch }) => {
  const w = await launch();
  await w.setBody("{}");
  await w.page.keyboard.press("Tab");
  await expect(editor(w)).toBeFocused();
  await w.page.keyboard.press("Escape");
  await w.page.keyboard.press("Tab");
  await expect(w.button("Fill in everything")).toBeFocused();
});

test("an error goes when its cause does, and not before", async ({ launch, demo }) => {
  const w = await launch();
  await w.connect(demo);
  await w.pick("Echo");
  await w.setBody('{"text" 1}');
  await w.button("Format the body").click();
  await w.button("Send").click();
  await expect(w.status).toContainText("Not sent");
  await expect(w.page.getByRole("alert").filter({ hasText: /line 1/i })).toHaveCount(2);
  await w.setBody("{}");
  await expect(w.page.getByRole("alert").filter({ hasText: /line 1/i })).toHaveCount(0);

  await w.address.fill(`127.0.0.1:${await freePort()}`);
  await w.button("Send").click();
  await expect(w.status).toContainText("Not connected");
  await w.setBody('{"text": "other"}');
  await expect(w.request).toContainText("other");
  await expect(w.status).toContainText("Not connected");
  await w.address.fill(demo);
  await expect(w.status).toBeEmpty();
});

test("word wrap and the stacked layout last over a restart", async ({ launch, demo }) => {
  const first = await launch();
  await first.address.fill(demo);
  await first.setBody(`"${"word ".repeat(100)}"`);
  await first.button("Word wrap").click();
  await first.button("Stacked layout").click();
  await expect
    .poll(() => readFileSync(join(first.home, "settings.json"), "utf8"))
    .toContain("stacked");
  await first.app.close();
  const w = await launch();
  await expect(w.request.locator(".view-line").nth(2)).toContainText("word");
  const [request, response] = [await w.request.boundingBox(), await w.response.boundingBox()];
  expect(response.x).toBe(request.x);
  expect(response.y).toBeGreaterThanOrEqual(request.y + request.height);
});

test("Help lists the shortcuts, and holds the manual with its links", async ({ launch }) => {
  const w = await launch();
  await w.button("Help").click();
  await expect(w.page.getByRole("row", { name: /^Save Request \S+S$/ })).toBeVisible();
  await w.menu("help.manual");
  await w.page.getByRole("link", { name: "edit as JSON or in a form" }).click();
  const page = w.page.getByRole("article", { name: "Writing a request" });
  await expect(page.getByRole("cell", { name: '"name,address.city"' })).toBeVisible();
  await expectAccessible(w.page);
});
