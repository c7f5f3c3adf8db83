import { join } from "node:path";
import { bodyOf, expectReply, showPane } from "#support/editor.ts";
import { tempFolder } from "#support/temp.ts";
import { expect, expectAccessible, test } from "#support/window.ts";

async function openEcho(launch, demo, body) {
  const w = await launch();
  await w.connect(demo);
  await w.pick("Echo");
  await w.setBody(body);
  return w;
}

test("words in a bytes field get a warning, and one click mends them", async ({ launch, demo }) => {
  const w = await openEcho(launch, demo, '{"blob": "foo"}');
  await expect(w.request.locator(".view-lines")).toContainText("= 2 bytes: 7e 8a");
  await w.button("Send it as text").click();
  await expect(w.button("Send it as text")).toBeHidden();
  expect(await bodyOf(w)).toBe('{"blob": {"text": "foo"}}');
  await expectReply(w, "Zm9v");
});

test("the form keeps the reading that was chosen, and the bytes", async ({ launch, demo }) => {
  const w = await openEcho(launch, demo, "{}");
  await showPane(w, "Form");
  const row = w.page.locator("[data-field=blob]");
  const [input, reading] = [row.getByRole("textbox"), row.getByLabel("Write bytes as")];
  await input.pressSequentially("hé");
  await expect(reading).toHaveValue("text");
  await reading.selectOption("hex");
  await expect(input).toHaveValue("68 c3 a9");
  await input.pressSequentially("f");
  await expect(row.getByRole("alert")).toContainText("half a byte");
  await input.fill("ff00");
  await expect(reading).toHaveValue("hex");
  await reading.selectOption("text");
  await expect(row).toContainText("These bytes are not text, so they stay hex.");
  await expect(reading).toHaveValue("hex");
  await expectAccessible(w.page);
  expect(await bodyOf(w)).toContain('"blob": {"hex": "ff00"}');
});

test("a file that is chosen in the form is read when the call is sent", async ({
  launch,
  demo,
}) => {
  const w = await openEcho(launch, demo, "{}");
  await showPane(w, "Form");
  await w.answerDialogs(join(tempFolder({ "logo.bin": Uint8Array.of(0, 1, 2) }), "logo.bin"));
  await w.button("Choose a file").click();
  await expect(w.request.getByLabel("Write bytes as")).toHaveValue("file");
  await expectReply(w, "AAEC");
});
