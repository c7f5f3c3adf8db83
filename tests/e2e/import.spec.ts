import { join } from "node:path";
import { tempFolder } from "#support/temp.ts";
import { expect, expectAccessible, test } from "#support/window.ts";
import { workspace } from "#support/workspace.ts";

test("an import shows each environment's address, and what it left behind", async ({ launch }) => {
  const setting = (environmentId, endpoint) => ({ environmentId, options: { grpc: { endpoint } } });
  const source = tempFolder({
    "shop.krproj": "{}",
    "Live.krenv": '{"id": "1"}',
    "Local.krenv": '{"id": "2"}',
    "Staging.krenv": '{"id": "3"}',
    "directory.krpref": JSON.stringify({
      settings: [setting("1", "https://shop.test"), setting("2", "http://dev.test:5000")],
    }),
    "Add.krop": '{"invokerName": "grpc", "details": {"methodFqn": "shop.Cart.Add", "retries": 3}}',
  });
  const w = await launch({ args: [workspace({})] });
  await w.answerDialogs(join(source, "shop.krproj"));
  await w.button("Import…").click();
  const dialog = w.page.getByRole("dialog");
  await expect(dialog.locator("tbody tr")).toHaveText([
    /live\s*https:\/\/shop.test\s*1/,
    /local\s*http:\/\/dev.test:5000\s*1/,
    /staging\s*no address\s*1/,
  ]);
  await expect(dialog).toContainText("Add: the key details.retries");
  await expectAccessible(w.page);
});
