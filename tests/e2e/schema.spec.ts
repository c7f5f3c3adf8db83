import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startDemo } from "#main/demo/server.ts";
import { startHealthServer } from "#support/health-server.ts";
import { tempFolder } from "#support/temp.ts";
import { expect, expectAccessible, test } from "#support/window.ts";

const item = (w, name) => w.page.getByRole("treeitem", { name, exact: true });
const footer = (w) => w.page.getByRole("contentinfo");

async function expectAccessibleInBothThemes(w) {
  for (const theme of ["dark", "light"]) {
    await w.setTheme(theme);
    await expectAccessible(w.page);
  }
}

test("a server's methods are listed, filtered and picked, and stay when it is gone", async ({
  launch,
}) => {
  const demo = await startDemo();
  const w = await launch();
  await w.address.fill(demo.address);
  await expect(w.page.getByText("Not loaded yet")).toBeVisible();
  await w.address.press("Enter");
  await expect(footer(w)).toContainText("Schema: reflection, 4 services");
  await expect(w.page.getByRole("treeitem", { name: /ServerReflection/ })).toHaveCount(0);

  await test.step("a click fills in an example, and never costs a body", async () => {
    const openTabs = w.page.getByRole("tab", { name: /^(GetOrder|GetQuote|Echo)\b/ });
    await w.pick("GetOrder");
    await w.pick("GetQuote");
    await expect(w.request).toContainText('"symbol"');
    await expect(openTabs).toHaveCount(1);
    await w.setBody('{"symbol": "MINE"}');
    await w.pick("Echo");
    await w.pick("GetQuote");
    await expect(w.request).toContainText("MINE");
    await expect(openTabs).toHaveCount(2);
  });

  await test.step("the filter and the picker work by keyboard", async () => {
    const filter = w.page.getByRole("textbox", { name: "Filter", exact: true });
    await filter.fill("orders list");
    await expect(w.page.getByRole("treeitem")).toHaveText(["orders.v2", "Orders", "ListOrders"]);
    await filter.press("Enter");
    await w.button("Method: orders.v2.Orders/ListOrders").press("Enter");
    await expect(w.page.getByRole("tree", { name: "Methods" })).toBeVisible();
    await expectAccessibleInBothThemes(w);
    await w.page.keyboard.type("count");
    await w.page.keyboard.press("Enter");
    await expect(w.button("Method: playground.v1.Playground/Count")).toBeFocused();
    await expect(w.request).toContainText('"interval"');
    await filter.press("Escape");
  });

  await demo.stop();
  await w.button("Reload schema").click();
  await expect(w.page.getByText("Offline: a saved copy")).toBeVisible();
  await expect(item(w, "GetQuote")).toBeVisible();
});

test("a missing import is one problem, which opens to show its places", async ({ launch }) => {
  const root = tempFolder({
    "jobs.proto": `syntax = "proto3";\nimport "ext/clock.proto";
      message Job { string name = 1; ext.Time at = 2; ext.Time until = 3; }
      service Jobs { rpc Put(Job) returns (Job); rpc Now(Job) returns (ext.Time); }`,
  });
  const w = await launch({ args: [join(root, "jobs.proto")] });
  await w.pick("Put");
  await expect(w.request).toContainText('"name"');
  await w.page.getByRole("complementary").getByRole("button", { name: "1 problem" }).click();
  const dialog = w.page.getByRole("dialog", { name: "Schema source" });
  await dialog.getByText("4 places").click();
  await expect(dialog.getByText("Jobs.Now cannot be called without ext.Time.")).toBeVisible();
  await expectAccessibleInBothThemes(w);
});

test("health is checked on a server with no reflection", async ({ launch }) => {
  const server = await startHealthServer();
  const w = await launch();
  await w.address.fill(server.address);
  await w.address.press("Enter");
  await w.button("Check health").click();
  await w.button("Send").click();
  await expect(w.response).toContainText("SERVING");
  server.stop();
});

test("a .proto opens by argument, follows its edits, and is browsed and exported", async ({
  launch,
}) => {
  const header = 'syntax = "proto3";\npackage shop.v1;\n';
  const service = (method) =>
    `${header}import "shop/v1/types.proto";\nservice Shop {\n// Finds <b>one</b>.\nrpc ${method}(Item) returns (Item);\n}`;
  const root = tempFolder({
    "api/shop/v1/svc.proto": service("Find"),
    "api/shop/v1/types.proto": `${header}message Item { string old_name = 1 [deprecated = true]; }`,
    "more/bad.proto": `${header}message {`,
  });
  const file = join(root, "api/shop/v1/svc.proto");
  const w = await launch({ args: [file] });
  await w.pick("Find");

  await test.step("edits and faults show as they are saved", async () => {
    writeFileSync(file, `${service("Find")} }`);
    await expect(w.page.getByRole("complementary")).toContainText("1 problem");
    writeFileSync(file, service("Lookup"));
    await expect(item(w, "Lookup")).toBeVisible();
    await expect(w.button("Method: shop.v1.Shop/Find")).toHaveAttribute(
      "title",
      /has no method Find/,
    );
    await expect(w.request).toContainText("{");
  });

  await test.step("the roots and the skipped files are shown", async () => {
    await w.button("Imports from api/").click();
    const dialog = w.page.getByRole("dialog", { name: "Schema source" });
    await expect(dialog.getByRole("group", { name: "Import paths" })).toContainText(
      join(root, "api"),
    );
    const add = dialog.getByRole("textbox", { name: "Add to .proto files and folders" });
    await add.fill(join(root, "more"));
    await add.press("Enter");
    await expect(dialog.getByRole("listitem")).toContainText(
      /bad\.proto:3:9\s*Expected message name/,
    );
    await expectAccessibleInBothThemes(w);
    await w.button("Done").click();
  });

  const page = w.page.getByRole("article", { name: "Symbol" });
  const title = page.getByRole("heading", { level: 2 });
  await test.step("search, links, uses, back and forward", async () => {
    await w.page
      .getByRole("navigation", { name: "Views" })
      .getByRole("button", { name: "Schema" })
      .click();
    await item(w, "Item").click();
    await expect(page.getByRole("region", { name: "Fields" })).toContainText(
      /old_name.*Deprecated/s,
    );
    await expectAccessibleInBothThemes(w);
    await page.getByRole("region", { name: "Used by" }).getByRole("link").click();
    await expect(page).toContainText("Finds <b>one</b>.");
    await w.button("Back").click();
    await expect(title).toHaveText("Item");
    await w.page.keyboard.press("Alt+ArrowRight");
    await expect(title).toHaveText("Lookup");
    await w.page.getByRole("textbox", { name: "Search symbols" }).fill("oldnm");
    await item(w, "old_name").click();
    await page.getByRole("tab", { name: "Source" }).click();
    await expect(page).toContainText(/string\sold_name\s=\s1/);
    await w.button("Back").click();
  });

  await test.step("export and docs", async () => {
    const out = tempFolder({ "index.md": "mine" });
    await w.answerDialogs(out);
    await w.button("Export").click();
    await w.page.getByRole("menuitem", { name: "Export .proto files…" }).click();
    await expect(w.page.getByText("Wrote 2 .proto files")).toBeVisible();
    expect(existsSync(join(out, "shop/v1/types.proto"))).toBe(true);
    await w.button("Export").click();
    await w.page.getByRole("menuitem", { name: "Write Markdown docs…" }).click();
    await w.button("Replace").click();
    await expect(w.page.getByText("Wrote 2 pages")).toBeVisible();
    expect(readFileSync(join(out, "index.md"), "utf8")).toContain("shop.v1.Shop");
  });

  await page.getByRole("button", { name: "New request", exact: true }).click();
  await expect(w.button("Method: shop.v1.Shop/Lookup")).toBeVisible();
});
