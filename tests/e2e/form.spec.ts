import { bodyOf, expectReply, showPane } from "#support/editor.ts";
import { expect, expectAccessible, test } from "#support/window.ts";

test("the form edits the text, and loses nothing of it", async ({ launch, demo }) => {
  const w = await launch();
  const { page } = w;
  const field = (name: string) => page.locator(`[data-field=${name}]`).first();
  const input = (name: string) => w.request.getByLabel(name, { exact: true }).first();
  await w.connect(demo);
  await w.pick("Echo");

  await w.setBody('{\n  "id": 1\n  "text": ""\n}');
  await showPane(w, "Form");
  await expect(w.request.getByRole("alert")).toContainText("line 2, column 9");
  await w.button("Show it in the JSON").click();
  await w.setBody(
    '{\n  // Stays.\n  "id": 9007199254740993, // So does this.\n  "limit": {{$random}},\n  "word": "w",\n  "txet": "hi"\n}',
  );
  await showPane(w, "Form");
  await expect(input("id")).toHaveValue("9007199254740993");
  await expect(input("limit")).toHaveValue("{{$random}}");
  await w.button('Change to "text"').click();
  await input("id").press("ControlOrMeta+A");
  await page.keyboard.press("Backspace");
  await page.keyboard.type("-9007199254740995");
  await page.getByRole("radio", { name: "number" }).click();
  await input("number").fill("2147483648");
  await expect(field("number")).toContainText("out of range");
  await page.getByRole("radio", { name: "word" }).click();
  await expect(input("word")).toHaveValue("w");

  await input("blob").fill("aGk=");
  await field("blob").getByRole("combobox").selectOption("hex");
  await expect(input("blob")).toHaveValue("68 69");
  await field("blob")
    .locator("[type=file]")
    .setInputFiles({ name: "a.bin", mimeType: "", buffer: Buffer.of(0xff, 0) });
  await expect(input("blob")).toHaveValue("ff 00");
  for (const [at, tag] of ["a", "b", "c"].entries()) {
    await field("tags").getByText("Add item").click();
    await input(`tags ${at + 1}`).fill(tag);
  }
  await w.button("Move item 3 up").click();
  await w.button("Remove item 1").click();
  await field("scores").getByText("Add entry").click();
  await input("scores key 1").fill("k");
  await w.button("Remove entry 1").click();
  await w.button("Undo").click();

  await w.button("Set well_known").click();
  await w.button("Pick a time").click();
  await page.getByLabel("Date and time in UTC").fill("2026-03-04T12:00:05");
  await page.keyboard.press("Escape");
  await w.button("Pick a duration").click();
  await page.getByLabel("Amount").fill("1.5");
  await page.getByLabel("Unit", { exact: true }).selectOption("m");
  await page.keyboard.press("Escape");
  await w.button("Pick fields").click();
  await page.getByRole("checkbox", { name: "well_known" }).check();
  await page.keyboard.press("Escape");
  await field("nickname").getByText("Set to empty").click();
  await field("data").getByText("Add entry").click();
  await field("data").getByRole("combobox").selectOption("true");
  await field("extra").getByText("Choose a type").click();
  await page.keyboard.type("Shipment\n");
  await input("carrier").fill("Post");
  await expectAccessible(page);
  await w.setTheme("dark");
  await expectAccessible(page);

  expect(await bodyOf(w)).toBe(`{
  // Stays.
  "id": "-9007199254740995", // So does this.
  "limit": {{$random}},
  "text": "hi",
  "word": "w",
  "blob": {"hex": "ff 00"},
  "tags": ["c", "b"],
  "scores": {
    "k": 0
  },
  "wellKnown": {
    "at": "2026-03-04T12:00:05Z",
    "took": "90s",
    "mask": "wellKnown",
    "nickname": "",
    "data": {
      "key": true
    },
    "extra": {
      "@type": "type.googleapis.com/orders.v2.Shipment",
      "carrier": "Post"
    }
  }
}`);
  await page.keyboard.press("End");
  await expectAccessible(page);
  await expectReply(w, "OK", "-9007199254740995");
});

test("a stream's prepared messages go one at a time or all at once", async ({ launch, demo }) => {
  const w = await launch();
  await w.connect(demo);
  await w.pick("Collect");
  await w.setBody('{"text": "a"}');
  await showPane(w, "Form");
  await w.button("Add message").click();
  await w.request.getByLabel("text", { exact: true }).nth(1).fill("b");
  await w.button("Send this").nth(1).click();
  await w.button("Finish").waitFor();
  await w.button("Send").click();
  await showPane(w, "JSON");
  await w.request.locator(".view-line", { hasText: '"a"' }).click();
  await w.button("Send one").click();
  await expect(w.status).toContainText("4 messages");
  await w.button("Finish").click();
  await expect(w.response.locator(".view-lines")).toContainText('"count": 4');
  // The pane draws only the lines in view, so the whole reply is read from the clipboard.
  await w.button("Copy the message").click();
  await w.page.getByText("Copied the message.").waitFor();
  const reply = JSON.parse(await w.app.evaluate(({ clipboard }) => clipboard.readText()));
  expect(reply.samples.map(({ text }) => text)).toEqual(["b", "a", "b", "a"]);
});
