import { readFileSync } from "node:fs";
import { join } from "node:path";
import { startFrameServer } from "#support/frame-server.ts";
import { note, startRawServer } from "#support/raw-server.ts";
import { expect, expectAccessible, test } from "#support/window.ts";

test("200,000 messages are scrolled, filtered and exported, and a large one is searched", async ({
  launch,
  home,
}) => {
  const server = await startFrameServer();
  const w = await launch({ args: [server.proto] });
  const list = w.response.getByRole("listbox", { name: "Messages" });
  const rows = list.getByRole("option");
  const chosen = list.getByRole("option", { selected: true });
  const filter = w.response.getByRole("textbox", { name: "Filter messages" });
  await w.pick("Stream");
  await w.connect(server.address);
  await w.setBody('{"count": 200000}');
  await w.button("Send").click();
  await expect(w.status).toContainText(/OK\s*200,000 messages/);
  await expect(rows.last()).toContainText('"sequence": 200000');

  await test.step("the scaled list moves by single rows, and by keyboard", async () => {
    await w.button("Go to a message").click();
    await w.page.getByLabel("Message number").fill("123,456");
    await w.page.keyboard.press("Enter");
    await expect(chosen).toContainText('"sequence": 123456');
    await expect(chosen).toBeInViewport();
    await w.page.keyboard.press("ArrowDown");
    await expect(w.response.locator(".view-lines")).toContainText('"sequence": 123457');
    const top = Number(/"sequence": (\d+)/.exec(await rows.first().innerText())![1]);
    await list.hover();
    await w.page.mouse.wheel(0, 26);
    await expect(rows.first()).toContainText(`"sequence": ${top + 1}`);
    await w.response.getByRole("tab", { name: "Changes" }).click();
    await expect(w.response.getByRole("group", { name: "Changes" })).toContainText(
      /−\s+"sequence": 123456.*\+\s+"sequence": 123457/s,
    );
    await list.press("Home");
    await expect(chosen).toContainText(/"sequence": 1\b/);
    await expect(chosen).toBeInViewport();
  });

  await test.step("a filter covers the whole log", async () => {
    await filter.fill("message.sequence % 50000 ==");
    await expect(w.response.getByRole("alert")).toContainText("Not valid CEL");
    await filter.fill("message.sequence % 50000 == 0");
    await expect(rows).toHaveText([/ 50000/, /100000/, /150000/, /200000/]);
    const path = join(home, "matches.ndjson");
    await w.answerDialogs(path);
    await w.button("Export").click();
    await w.page.getByRole("menuitem", { name: "Export the 4 matches" }).click();
    await expect(w.page.getByText("Exported 4 messages")).toBeVisible();
    expect(readFileSync(path, "utf8").match(/"sequence":\d+/g)).toHaveLength(4);
    await expectAccessible(w.page);
  });

  await test.step("a 6 MB reply previews, and is searched to its end", async () => {
    await w.pick("Big");
    await w.setBody('{"count": 220000}');
    await w.button("Send").click();
    const message = w.response.getByRole("group", { name: "Message", exact: true });
    await expect(message).toContainText('"symbol": "ACME"');
    await w.response.getByLabel("Find in the message").fill("219999");
    await w.page.keyboard.press("Enter");
    await expect(message.locator("mark")).toHaveText("219999");
    await expect(message.locator("mark")).toBeInViewport();
  });
  server.stop();
});

test("a live stream is followed, held, paused, and goes on behind another tab", async ({
  launch,
}) => {
  const server = await startRawServer();
  const w = await launch({ args: [server.proto] });
  const list = w.response.getByRole("listbox", { name: "Messages" });
  const row = (number: number) => list.getByRole("option").filter({ hasText: `"n${number}"` });
  await w.pick("Follow");
  await w.connect(server.address);
  await w.button("Send").click();
  await expect.poll(() => server.calls.length).toBe(1);
  const [{ reply, stream }] = server.calls;
  let sent = 0;
  const more = (count: number) => Array.from({ length: count }, () => reply(note(`n${++sent}`)));

  more(100);
  await expect(row(100)).toBeInViewport();

  await list.hover();
  await w.page.mouse.wheel(0, -26 * 40);
  await expect(row(58)).toBeInViewport();
  more(100);
  await expect(w.status).toContainText("200 messages");
  await expect(row(58)).toBeInViewport();

  await w.page.keyboard.press("ControlOrMeta+T");
  more(100);
  await w.page.getByRole("tab", { name: "Follow, running" }).click();
  await expect(w.status).toContainText("300 messages");
  await expect(row(58)).toBeInViewport();
  await w.button("Follow").click();
  await expect(row(300)).toBeInViewport();

  await w.button("Pause").click();
  more(5);
  await expect(w.response).toContainText("Paused. 5 newer ones are kept.");
  await expect(row(301)).toHaveCount(0);
  await w.button("Pause").click();
  await expect(row(305)).toBeInViewport();

  await w.app.close();
  await expect.poll(() => stream.closed).toBe(true);
  server.stop();
});
