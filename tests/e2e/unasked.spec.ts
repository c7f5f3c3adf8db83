import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { expect, test } from "#support/window.ts";
import { workspace } from "#support/workspace.ts";

test("an address that a pull brings is not connected to until the user asks", async ({
  launch,
  demo,
}) => {
  let connections = 0;
  const server = createServer((socket) => socket.destroy(void connections++));
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  const pulled = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const settings = (address: string) => `version: 1\ndefaults:\n  address: ${address}\n`;
  const root = workspace({
    "wirecall.yaml": settings(demo),
    "requests/echo.yaml": "method: playground.v1.Playground/Echo\n",
  });

  async function expectWaiting({ page, address }) {
    await expect(address).toHaveAttribute("placeholder", pulled);
    await expect(page.getByRole("contentinfo")).toContainText("Schema: not loaded");
    expect(connections).toBe(0);
  }

  const first = await launch({ args: [root] });
  await first.page.getByRole("treeitem", { name: "Echo" }).click();
  await expect(first.page.getByRole("contentinfo")).toContainText("Schema: reflection");
  writeFileSync(join(root, "wirecall.yaml"), settings(pulled));
  await expectWaiting(first);
  await first.app.close();

  const restored = await launch();
  await expectWaiting(restored);
  await restored.address.press("Enter");
  await expect.poll(() => connections).toBeGreaterThan(0);
});
