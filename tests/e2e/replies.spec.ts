import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Window } from "#support/launch.ts";
import { encode, PNG, startStoreServer } from "#support/store-server.ts";
import { expect, expectAccessible, test } from "#support/window.ts";

const base64 = (data: Uint8Array | string) => Buffer.from(data).toString("base64");
const text = (w: Window) => w.page.locator('[aria-label$="esponse"] .view-lines');
const line = (w: Window, words: string) =>
  text(w).locator(".view-line", { hasText: words }).first();
const item = (w: Window, name: string) =>
  w.page.getByRole("menu").locator("button", { hasText: name }).first();
const clipboard = (w: Window) =>
  expect.poll(() => w.app.evaluate(({ clipboard }) => clipboard.readText()));

async function choose(w: Window, words: string, ...labels: string[]) {
  await line(w, words).click({ button: "right", position: { x: 40, y: 8 } });
  for (const label of labels) await item(w, label).click();
}

test("a reply's bytes are read, and its values become checks, captures and a part", async ({
  launch,
  home,
}) => {
  const server = await startStoreServer();
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="document.title='ran'"><image href="http://${server.address}/x"/></svg>`;
  const reply = {
    data: base64('{"order":{"id":7}}'),
    chunks: [base64(PNG), base64(svg)],
    wrapped: base64(await encode({ key: { text: "inner" } }, "store.Pair")),
    pairs: [{ key: base64("foo"), value: base64("bar") }],
    count: "9007199254740993",
  };
  let w = await launch({ args: [server.proto] });
  async function send(message: object = reply) {
    await w.button("Send").click();
    await server.answer([message]);
    await expect(w.status).toContainText("OK");
  }
  await w.pick("Get");
  await w.connect(server.address);
  await w.setBody('{"data": "bar"}');
  await send();
  await w.button("Message options").click();
  await item(w, "Show default values").click();

  await test.step("text and JSON show unasked, and a copy is ProtoJSON", async () => {
    await expect(text(w)).toContainText('"value": "YmFy" // bar');
    await expect(text(w)).toContainText(/\/\/\s+"id":\s7/);
    await expect(w.response.getByRole("note", { name: "Check what was sent" })).toContainText(
      '{"text": "bar"}',
    );
    await line(w, "count").click();
    await w.page.keyboard.press("ControlOrMeta+A");
    await w.page.keyboard.press("ControlOrMeta+C");
    await clipboard(w).toBe(JSON.stringify(reply, null, 2));
  });

  await test.step("a field reads as a picture, or as a message, and is saved", async () => {
    await choose(w, '"wrapped"', "Read as…", "A message…");
    await w.page.getByRole("combobox", { name: "Search types" }).fill("store.Pair");
    await w.page.keyboard.press("Enter");
    await expect(text(w)).toContainText("// inner");
    await choose(w, "iVBOR", "Read as…", "Picture");
    const widths = () =>
      w.response
        .locator(".picture img")
        .evaluateAll((all: HTMLImageElement[]) => all.map((one) => one.naturalWidth));
    await expect.poll(widths).toEqual([1, 9]);
    expect([await w.page.title(), server.calls.length]).toEqual([
      expect.not.stringContaining("ran"),
      1,
    ]);
    await w.answerDialogs(join(home, "saved.png"));
    await choose(w, "iVBOR", "Save to a file…");
    await expect(w.page.getByText("Saved the value")).toBeVisible();
    expect(readFileSync(join(home, "saved.png"))).toEqual(PNG);
  });

  await test.step("a part is shown, with completion", async () => {
    await w.button("Show a part").click();
    await w.page.keyboard.type("pai");
    await expect(w.page.getByRole("option", { name: /^pairs/ })).toBeVisible();
    await w.page.keyboard.press("Tab");
    await expect(text(w)).not.toContainText("count");
    await expect(text(w)).toContainText('"key": "Zm9v", // foo');
  });

  await test.step("a value is checked by keyboard and captured, and both hold", async () => {
    await line(w, '"value"').click();
    await w.page.keyboard.press("Enter");
    await expect(item(w, "Check it")).toContainText('response.pairs[0].value == b"bar"');
    for (let down = 0; down < 4; down++) await w.page.keyboard.press("ArrowDown");
    await w.page.keyboard.press("Enter");
    await choose(w, '"key"', "Capture it…");
    await w.page.keyboard.press("Enter");
    await w.request.getByRole("tab", { name: "Checks" }).click();
    await expect(w.request.getByLabel("Check 1", { exact: true })).toHaveValue(
      'response.pairs[0].value == b"bar"',
    );
    await w.request.getByLabel("Check 2", { exact: true }).pressSequentially("response.cou");
    await w.page.getByRole("option", { name: /^count/ }).click();
    await w.page.keyboard.type(" > 1");
    await w.request.getByRole("tab", { name: "Metadata" }).click();
    await w.request.getByLabel("Name 1").fill("x-re");
    await expect(w.page.getByRole("option", { name: "x-request-id" })).toBeVisible();
    await w.page.keyboard.press("Tab");
    await expect(w.request.getByLabel("Name 1")).toHaveValue("x-re");
    await w.request.getByLabel("Value 1").pressSequentially("{{ke");
    await expect(w.page.getByRole("option", { name: /^key\s+Zm9v/ })).toBeVisible();
    await expectAccessible(w.page);
    await w.page.keyboard.press("Enter");
    await expect(w.request.getByLabel("Value 1")).toHaveValue("{{key}}");
    await send({ ...reply, pairs: [{ value: base64("baz") }] });
    await expect(w.response).toContainText("1 of 4 checks failed");
    await w.button("Remove x-re").click();
  });

  await test.step("Changes compares with the call before", async () => {
    await w.response.getByRole("tab", { name: "Changes" }).click();
    await expect(w.response.getByRole("group", { name: "Changes" })).toContainText(
      /−.*\/\/ bar.*\+.*\/\/ baz/s,
    );
  });

  await test.step("the part and the readings outlast a restart, and history has them too", async () => {
    await w.app.close();
    w = await launch();
    await w.page.getByRole("tab", { name: /^Get/ }).waitFor();
    await send(Buffer.concat([await encode(reply), Buffer.from("980605", "hex")]));
    await expect(w.response.getByLabel("Part to show")).toHaveValue("pairs");
    await expect(w.response.getByRole("note", { name: "Not shown as it came" })).toContainText(
      "field 99",
    );
    await w.button("Show the whole message").click();
    await expect(w.response.locator(".picture img")).toHaveCount(2);
    await w.page.getByRole("button", { name: "History" }).click();
    await w.page.getByRole("tree", { name: "Past calls" }).getByRole("treeitem").first().click();
    await w.page.getByRole("region", { name: "Past response" }).waitFor();
    await choose(w, '"data"', "Read as…", "Hex");
    await expect(text(w)).toContainText("// 7b 22 6f");
  });
  server.stop();
});

test("a stream's value is pinned, plotted, filtered by and compared", async ({ launch, home }) => {
  const server = await startStoreServer();
  const w = await launch({ args: [server.proto] });
  const rows = w.response.getByRole("listbox", { name: "Messages" }).getByRole("option");
  const quote = (at: number) => ({
    symbol: at % 2 ? "BOLT" : "ACME",
    price: 100 + at,
    data: base64(`n${at}`),
  });
  await w.pick("Watch");
  await w.connect(server.address);
  await w.button("Send").click();
  const { more } = await server.answer([0, 1, 2, 3, 4].map(quote), { end: false });
  await expect(rows.last()).toContainText('"bjQ=" n4');
  await w.button("Message options").click();
  await item(w, "Show default values").click();

  await choose(w, '"data"', "Pin as a column");
  await expect(rows.first().locator(".cell")).toHaveText("n0");
  await choose(w, '"symbol"', "Filter by it");
  await expect(rows).toHaveCount(3);
  await choose(w, '"price"', "Plot it");
  await expect(w.response).toContainText("3 values, 100 to 104");
  await more(quote(5), quote(6));
  await expect(w.response).toContainText("4 values, 100 to 106");
  await expect(
    w.response.getByRole("img", { name: "Plot of message.price" }).locator("canvas"),
  ).toBeVisible();
  await expectAccessible(w.page);

  await w.response.getByRole("tab", { name: "Changes" }).click();
  await expect(w.response).toContainText(/Compared with\s+#5, the previous match/);
  await rows.first().click({ button: "right" });
  await item(w, "Compare with #7").click();
  await expect(w.response.getByRole("group", { name: "Changes" })).toContainText(
    /−\s+"price": 106.*\+\s+"price": 100/s,
  );

  await w.response.getByLabel("Filter messages").fill('data == "n1"');
  await expect(w.response.getByRole("alert")).toContainText('Write b"n1"');

  await w.answerDialogs(join(home, "log.ndjson"));
  await w.button("Export").click();
  await item(w, "With direction and time").click();
  await item(w, "Export every message").click();
  await expect(w.page.getByText("Exported 7 messages")).toBeVisible();
  expect(readFileSync(join(home, "log.ndjson"), "utf8")).toMatch(
    /^\{"number":1,"direction":"received","time":"20/,
  );
  server.stop();
});
