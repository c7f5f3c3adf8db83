import { bodyOf, expectReply, showPane } from "#support/editor.ts";
import { expect, expectAccessible, test } from "#support/window.ts";

test("the JSON editor completes, marks, fixes and formats, and each tab keeps its history", async ({
  launch,
  demo,
}) => {
  const w = await launch();
  const { keyboard } = w.page;
  const suggestions = w.page.locator(".suggest-widget.visible");
  const marks = (kind: string) => w.request.locator(`.squiggly-${kind}`);
  await w.connect(demo);
  await w.pick("CreateOrder");
  await expectReply(w, "OK", "BOLT-M8");

  await w.setBody(
    '{"customerId":9007199254740993, // exact\n"rush":true,"deliverBy":{"seconds":1},\n"ntoe":"{{$uuid}}"\n}',
  );
  await expect(marks("error")).toHaveCount(2);
  await expect(marks("inline-deprecated")).toHaveText('"rush"');
  await expectReply(w, "line 2, column 25", 'Write "1970-01-01T00:00:01Z"');

  for (const [fault, cure] of [
    [/takes a time/, "1970"],
    [/no field "ntoe"/, '"note"'],
  ] as const) {
    await w.request.getByRole("button", { name: fault }).click();
    await keyboard.press("ControlOrMeta+.");
    await w.page.locator(".action-widget", { hasText: cure }).waitFor();
    await keyboard.press("Enter");
  }
  await expect(marks("error")).toHaveCount(0);

  await keyboard.press("End");
  await keyboard.press("Enter");
  await keyboard.type('"prio');
  await expect(suggestions).toContainText("Priority");
  await keyboard.press("Enter");
  await suggestions.getByText("PRIORITY_EXPRESS").click();
  await keyboard.press("Shift+Alt+F");
  await expect.poll(() => bodyOf(w)).toBe(`{
  "customerId": 9007199254740993, // exact
  "rush": true,
  "deliverBy": "1970-01-01T00:00:01Z",
  "note": "{{$uuid}}",
  "priority": "PRIORITY_EXPRESS"
}`);
  await expectReply(w, "9007199254740993", "PRIORITY_EXPRESS");

  const key = w.request.locator(".view-line").getByText('"customerId"');
  await key.hover();
  await expect(w.page.getByText("The customer who pays")).toBeVisible();
  await key.click();
  await key.click({ button: "right" });
  await w.page.getByRole("menuitem", { name: "Go to Definition" }).click();
  await expect(w.page.getByRole("tab", { selected: true, name: /customer_id/ })).toBeVisible();

  await w.page.getByRole("tab", { name: /^CreateOrder\b/ }).click();
  await w.request.getByRole("textbox", { name: "Request body" }).focus();
  await keyboard.type("@");
  await expect(w.request.locator(".view-line", { hasText: "@" })).toContainText("// exact");
  await keyboard.press("ControlOrMeta+Z");
  await keyboard.press("ControlOrMeta+Z");
  expect(await bodyOf(w)).toContain('{"customerId":9007199254740993, // exact');

  await w.setBody('{"note": "{{');
  await keyboard.press("Control+Space");
  await expect(suggestions).toContainText("$uuid");
  await keyboard.press("Escape");
  await w.setBody('{"items": [{"sku": "BOLT-M8", "quantity": 0}]}');
  await expect(marks("warning")).toHaveCount(1);
  await expectReply(w, "INVALID_ARGUMENT");

  await showPane(w, "Options");
  await w.page.getByLabel("Body format").selectOption("text");
  await expect.poll(() => bodyOf(w)).toBe('items {\n  sku: "BOLT-M8"\n}');
  await expect(marks("warning")).toHaveCount(1);
});

test("the palette opens a method, and metadata and options go out as the preview shows", async ({
  launch,
  demo,
}) => {
  const w = await launch();
  const { page } = w;
  await w.connect(demo);
  await page.getByRole("treeitem", { name: "Inspect" }).waitFor();

  async function goTo(search: string, first: string) {
    await page.keyboard.press("ControlOrMeta+K");
    await page.getByRole("combobox", { name: "Go to anything" }).fill(search);
    await expect(page.getByRole("dialog").getByRole("option").first()).toContainText(first);
  }
  await goTo("inspect", "Inspect");
  await expectAccessible(page);
  await page.keyboard.press("Enter");
  await page.getByRole("tab", { name: /^Inspect/, selected: true }).waitFor();

  await showPane(w, "Metadata");
  await w.button("Bulk edit").click();
  await page
    .getByLabel("Metadata as text")
    .fill(
      "x-team: a:b\n# x-off: 1\n-H 'authorization: Bearer s3cret-value' \\\nx-id-bin: not base64!",
    );
  await w.button("Table").click();
  await expect(w.request.getByRole("alert")).toHaveText(/x-id-bin is not base64/);
  await expectAccessible(page);
  await page.getByLabel("Value 4").fill("/w==");
  await page.getByLabel("Include x-off").check();
  await page.getByLabel("Include x-team").uncheck();
  await showPane(w, "Options");
  await page.getByLabel("Deadline").fill("30");
  await page.getByLabel("Compression").selectOption("gzip");
  await expectAccessible(page);

  await showPane(w, "Preview");
  await expect(w.request).toContainText(
    /grpc-encoding\s*gzip.*grpc-timeout\s*30000m.*x-off\s*1.*Bearer ••••••.*x-id-bin\s*\/w/,
  );
  await expect(w.request).not.toContainText(/x-team|s3cret/);
  await w.button("Show secrets").click();
  await expect(w.request).toContainText("s3cret-value");
  await expectAccessible(page);
  await expectReply(w, '"x-off": "1"', "timeLeft");
  await expect(w.response).not.toContainText("x-team");

  await showPane(w, "Options");
  await page.getByLabel("Body format").selectOption("raw");
  await showPane(w, "Raw");
  await w.setBody('{"1": 150}');
  await showPane(w, "Preview");
  await expect(w.request).toContainText("08 96 01");
  await showPane(w, "Options");
  await page.getByLabel("Size limit").fill("0.00001");
  await expectReply(w, "over the limit of 11 B");

  await goTo("Shipment", "Shipment");
  await page.keyboard.press("Enter");
  await page.getByRole("tab", { name: /Shipment/, selected: true }).waitFor();
  await goTo("> settings", "Settings");
  await page.keyboard.press("Enter");
  await page.getByRole("tab", { name: /^Settings/, selected: true }).waitFor();
});
