import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { startKeychain } from "#support/keychain.ts";
import type { Window } from "#support/launch.ts";
import { startLogging } from "#support/logging-server.ts";
import { freePort } from "#support/peers.ts";
import { missing } from "#support/system.ts";
import { expect, expectAccessible, test } from "#support/window.ts";
import { workspace } from "#support/workspace.ts";

const note = (w: Window, name: string) => w.page.getByRole("note", { name });
const pane = (w: Window, name: string) => w.request.getByRole("tab", { name });
const echo = (w: Window) => w.page.getByRole("treeitem", { name: "Echo", exact: true });

test("a mistyped port loses nothing, and the token goes on only when the user brings it", async ({
  launch,
  demo,
}) => {
  const server = await startLogging(demo);
  const mistyped = `127.0.0.1:${await freePort()}`;
  const w = await launch();
  await w.connect(mistyped);
  await w.setToken("my-token");
  await expect(pane(w, "Auth")).toHaveAccessibleDescription("Has settings");

  await w.connect(server.address);
  await expect(echo(w)).toBeVisible();
  await expect(note(w, "Settings left behind")).toContainText(`Auth stayed with ${mistyped}.`);
  await expect(pane(w, "Auth")).toHaveAccessibleDescription("");
  expect(server.heard()).not.toContain("my-token");
  await expectAccessible(w.page);

  await w.button("Bring here").click();
  await expect.poll(server.heard).toContain("Bearer my-token");
  await expect(note(w, "Settings left behind")).toBeHidden();
  await expect(w.address).toBeFocused();
});

test("the address field offers recent servers, which can be named, pinned and forgotten", async ({
  launch,
  demo,
}) => {
  const other = await startLogging(demo);
  const w = await launch();
  const options = w.page.getByRole("listbox", { name: "Recent servers" }).getByRole("option");
  const card = (address: string) => w.page.getByRole("group", { name: address });
  for (const address of [demo, other.address]) {
    await w.connect(address);
    await expect(echo(w)).toBeVisible();
  }
  await w.address.click();
  await expect(options).toHaveText([other.address, demo]);

  await w.button("Name, pin or forget servers…").click();
  await card(demo).getByLabel("Name").fill("Orders <dev>");
  await card(demo).getByRole("button", { name: "Pin" }).click();
  await expectAccessible(w.page);
  await w.menu("request.address");
  await w.address.press("ArrowDown");
  await expect(options).toHaveText([`Orders <dev> ${demo}`, other.address]);
  await expectAccessible(w.page);
  await w.address.fill("orders");
  await expect(options).toHaveCount(1);
  await w.address.press("ArrowDown");
  await w.address.press("Enter");
  await expect(w.address).toHaveValue(demo);

  await w.page.getByRole("tab", { name: "Servers" }).click();
  await card(other.address).getByRole("button", { name: "Forget" }).click();
  await w.menu("request.address");
  await w.address.press("ArrowDown");
  await expect(options).toHaveText([`Orders <dev> ${demo}`]);
});

test("a token outlasts a restart in the keychain, and is in none of Wirecall's files", async ({
  launch,
  demo,
  home,
}) => {
  test.skip(missing("keyring"), "needs GNOME Keyring");
  const [server, { env, stop }] = [await startLogging(demo), await startKeychain()];
  const stored = () =>
    ["servers.json", ...readdirSync(join(home, "drafts")).map((name) => `drafts/${name}`)]
      .map((name) => readFileSync(join(home, name), "utf8"))
      .join();
  try {
    let w = await launch({ env });
    await w.connect(server.address);
    await w.setToken("my-token");
    await w.address.click();
    await w.button("Name, pin or forget servers…").click();
    await expect(w.page.getByText("Its credentials are in the keychain.")).toBeVisible();
    await w.app.close();
    expect(stored()).toContain("bearer");
    expect(stored()).not.toContain("my-token");

    w = await launch({ env });
    await w.page.getByRole("tab", { name: "Servers" }).waitFor();
    await w.page.getByRole("tab", { name: /^New request/ }).click();
    const token = w.request.getByLabel("Token", { exact: true });
    await expect(token).toHaveValue("my-token");
    await w.connect(demo);
    await w.menu("tab.new");
    await w.connect(server.address);
    await pane(w, "Auth").click();
    await expect(token).toHaveValue("my-token");
  } finally {
    stop();
  }
});

test("a field says what it inherits or overrides, and a reset inherits again", async ({
  launch,
  demo,
}) => {
  const defaults = {
    address: demo,
    deadline: 5,
    auth: { type: "bearer", token: "team-token" },
    metadata: [{ name: "x-team", value: "payments" }],
  };
  const own = `address: 127.0.0.1:${await freePort()}\ndeadline: 9\nmetadata: [{ name: x-team, value: mine }]`;
  const root = workspace({
    "wirecall.yaml": JSON.stringify({ version: 1, defaults }),
    "requests/echo.yaml": `${own}\nschema: { reflect: false }\n`,
  });
  const w = await launch({ args: [root] });
  await echo(w).click();

  await pane(w, "Auth").click();
  await expect(w.request.getByRole("region", { name: "Inherited auth" })).toContainText("••••••");
  await pane(w, "Options").click();
  await expect(w.request).toContainText("overrides 5 s, from the workspace");
  await expectAccessible(w.page);
  await w.button("Reset Deadline").click();
  await expect(w.request.getByLabel("Deadline")).toHaveAttribute("placeholder", "5");
  await pane(w, "Metadata").click();
  await expect(w.request).toContainText("overrides payments, from the workspace");
  await w.button("Reset x-team").click();
  await expect(w.request.getByRole("region", { name: "Inherited metadata" })).toBeVisible();

  await expect(note(w, "Override")).toContainText(`overrides ${demo}, from the workspace`);
  await w.button(`Reset to ${demo}`).click();
  await expect(w.address).toHaveValue("");
  await expect(w.address).toHaveAccessibleDescription(/from the workspace/);
});

test("the tree is loaded anew with other credentials, which may lead to another back end", async ({
  launch,
  demo,
}) => {
  const server = await startLogging(demo);
  const w = await launch();
  await w.connect(server.address);
  await expect(echo(w)).toBeVisible();
  await w.setToken("other-tenant");
  const asked = () => server.calls.filter(({ metadata }) => metadata.includes("other-tenant"));
  await expect.poll(() => asked()[0]?.path).toContain("ServerReflection");
  await expect(echo(w)).toBeVisible();
  server.stop();
});
