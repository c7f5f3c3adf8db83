import { readFileSync } from "node:fs";
import { test } from "#support/browser.ts";
import { startStoreServer } from "#support/store-server.ts";
import { expect } from "#support/window.ts";

test("a fixed page reads, downloads and plots a value, and offers no check", async ({
  serve,
  visit,
}) => {
  const server = await startStoreServer();
  const web = await serve([
    "web",
    server.address,
    "--no-open",
    "--plaintext",
    "--proto",
    server.proto,
  ]);
  const { page, response, button, pick } = await visit(web.url);
  const openMenu = () =>
    response.locator(".view-line", { hasText: '"data"' }).click({ button: "right" });
  await pick("Watch");
  await button("Send").click();
  await server.answer([{ data: { text: "41" } }, { data: { text: "42" } }]);
  await expect(response.locator(".view-lines")).toContainText("// 42");

  await openMenu();
  await page.getByRole("menuitem", { name: "Read as…" }).click();
  await page.getByRole("menuitemcheckbox", { name: "Hex" }).click();
  await expect(response.locator(".view-lines")).toContainText("// 34 32");

  await openMenu();
  const downloading = page.waitForEvent("download");
  await page.getByRole("menuitem", { name: "Save to a file…" }).click();
  expect(readFileSync(await (await downloading).path(), "utf8")).toBe("42");

  await openMenu();
  await expect(page.getByRole("menuitem", { name: /^(Check|Capture|Plot) it/ })).toHaveText([
    "Plot it",
  ]);
  await page.getByRole("menuitem", { name: "Plot it" }).click();
  await expect(response).toContainText("2 values, 41 to 42");
  server.stop();
});
