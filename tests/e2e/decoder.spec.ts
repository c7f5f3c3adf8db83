import { readFileSync } from "node:fs";
import { recordHar } from "#support/har.ts";
import { tempFolder } from "#support/temp.ts";
import { expect, expectAccessible, test } from "#support/window.ts";
import { EVERYTHING, frame, hex, join, len, toHex, varint } from "#support/wire.ts";

const quote = (symbol) =>
  join(
    len(1, symbol),
    hex("11 5c8fc2f5286c5940"),
    varint(4, 1),
    len(5, varint(1, 1772442852)),
    varint(90, 3),
  );
const body = (symbol) =>
  join(frame(0, quote("ACME")), frame(0, quote(symbol)), frame(0x80, "grpc-status: 0\r\n"));

test("a reply's bytes show by field, and a pasted body is read, edited and saved", async ({
  launch,
  demo,
  home,
}) => {
  const w = await launch();
  const { page } = w;
  const field = (name) =>
    page.getByRole("tree", { name: "Fields" }).getByRole("treeitem", { name });
  const readings = page.getByRole("region", { name: "Readings" });
  const paste = async (text) => {
    await w.app.evaluate(({ clipboard }, pasted) => clipboard.writeText(pasted), text);
    await page.keyboard.press("ControlOrMeta+V");
  };

  await w.connect(demo);
  await w.pick("GetQuote");
  await w.button("Send").click();
  await w.response.getByRole("tab", { name: "Wire" }).click();
  await field('1 symbol string "ACME"').click();
  await expect(page.locator(".byte.field")).toHaveText(["0a", "04", "41", "43", "4d", "45"]);
  await page.keyboard.press("ArrowDown");
  await expect(readings).toContainText("Field 2");
  await expectAccessible(page);

  await w.button("Decoder").click();
  await expect(page.getByRole("textbox", { name: "Hex or base64" })).toBeFocused();
  await paste("08 9z");
  await expect(page.getByRole("region", { name: "Decoder" }).getByRole("alert")).toContainText(
    '"z" is not a hex digit',
  );
  await page.getByRole("textbox", { name: "Hex or base64" }).fill("");
  await paste(body("BOLT").toString("base64"));

  // A byte of the second frame selects that frame and its field.
  await page.locator(`.byte[data-at="${quote("ACME").length + 18}"]`).click();
  await expect(page.getByRole("treeitem", { name: /^Message 2/, selected: true })).toBeVisible();
  await expect(readings).toContainText(/double\s*101\.69/);
  await page
    .getByRole("group", { name: "Types that fit" })
    .getByRole("button", { name: "Quote" })
    .click();
  await expect(field('1 symbol string "BOLT"')).toBeVisible();
  await expectAccessible(page);

  await page.locator(".view-line", { hasText: "symbol" }).click();
  await page.keyboard.press("ControlOrMeta+A");
  await paste('{"smybol": "x"}');
  await expect(page.getByRole("region", { name: "Decoder" }).getByRole("alert")).toContainText(
    "symbol",
  );
  await page.keyboard.press("ControlOrMeta+Z");
  await page
    .locator(".view-line span", { hasText: /^"BOLT"$/ })
    .last()
    .dblclick();
  await page.keyboard.type("EDITED");
  await w.button("Copy the bytes").click();
  await page.getByRole("menuitem", { name: "Copy as hex" }).click();
  await expect
    .poll(() => w.app.evaluate(({ clipboard }) => clipboard.readText()))
    .toBe(toHex(body("EDITED")));
  await expect(field('1 symbol string "EDITED"')).toBeVisible();

  await w.answerDialogs(`${home}/edited.bin`);
  await w.button("Save the bytes").click();
  await expect(page.getByText(/^Saved /)).toBeVisible();
  expect(readFileSync(`${home}/edited.bin`)).toEqual(body("EDITED"));
  await w.button("Undo all edits").click();
  await expect(page.locator(".view-line", { hasText: "BOLT" })).toBeVisible();
  await w.setTheme("dark");
  await expectAccessible(page);
});

test("a HAR file's call is decoded and sent again, and a dropped file that is cut says where", async ({
  launch,
}) => {
  const server = await recordHar();
  const folder = tempFolder({ "calls.har": server.har, "lab.proto": EVERYTHING });
  const w = await launch({ args: [`${folder}/calls.har`] });
  const { page } = w;

  await expect(page.getByRole("treeitem", { name: "Get, NOT_FOUND" })).toHaveCount(2);
  await expect(page.getByText("Keys are field numbers.")).toBeVisible();
  await w.answerDialogs(`${folder}/lab.proto`);
  await w.button("Type: Field numbers").click();
  await w.button("Files…").click();
  await expect(w.button("Type: lab.All")).toBeVisible();
  await page.keyboard.press("Escape");
  await expect(page.getByRole("treeitem", { name: '14 one_string string "web"' })).toBeVisible();
  await expectAccessible(page);

  await w.button("Open as a request").click();
  await w.button("Send").click();
  await expect(w.status).toContainText("OK");
  await expect(w.response).toContainText('"web"');
  server.stop();

  await w.button("Decoder").click();
  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], "cut.bin"));
      return transfer;
    },
    [...quote("ACME").subarray(0, 10)],
  );
  await page.getByRole("region", { name: "Decoder" }).dispatchEvent("drop", { dataTransfer });
  await expect(page.getByRole("region", { name: "Decoder" }).getByRole("alert")).toContainText(
    "at byte 6: field 2 needs 8 bytes and has 3",
  );
  await expect(page.getByRole("treeitem", { name: '1 string "ACME"' })).toBeVisible();
});
