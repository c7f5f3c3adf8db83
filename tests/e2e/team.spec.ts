import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { makePki, type Pki } from "#support/certificates.ts";
import { startKeychain } from "#support/keychain.ts";
import type { Window } from "#support/launch.ts";
import { startLogging } from "#support/logging-server.ts";
import { ETCD_SCHEMA, startEtcd } from "#support/peers.ts";
import { missing } from "#support/system.ts";
import { expect, test } from "#support/window.ts";
import { workspace } from "#support/workspace.ts";

const dialog = (w: Window) => w.page.getByRole("dialog");
const switcher = (w: Window) => w.page.getByRole("button", { name: /^Environment: / });

async function call(w: Window, service: string, method: string) {
  await w.page.getByRole("textbox", { name: "Filter", exact: true }).fill(`${service}/${method}`);
  await w.pick(method);
  await w.button("Send").click();
  await expect(w.status).toContainText("OK");
}

/** Picks every file in a dialog, so that the workspace has nothing to ask. */
async function setUpEtcd(w: Window, address: string, { tls }: Pki, token: string) {
  await w.address.fill(address);
  await w.button("TLS settings").click();
  for (const [at, path] of [tls.ca, tls.cert, tls.key].entries()) {
    await w.answerDialogs(path);
    await w.button("Browse…").nth(at).click();
    await expect(dialog(w).getByTitle(path, { exact: true })).toBeVisible();
  }
  await w.page.keyboard.press("Escape");
  await w.page
    .getByRole("button", { name: /^Schema source/ })
    .first()
    .click();
  for (const [list, button, paths] of [
    [".proto files and folders", "Add files…", ETCD_SCHEMA.protos],
    ["Import paths", "Add a folder…", ETCD_SCHEMA.importPaths],
  ] as const) {
    await w.answerDialogs(...paths);
    await dialog(w)
      .getByRole("group", { name: list })
      .getByRole("button", { name: button })
      .click();
    await expect(dialog(w).getByLabel(`${list}, 1`)).toBeVisible();
  }
  await w.button("Done").click();
  await call(w, "Maintenance", "Status");
  await w.setToken(token);
}

async function makeEnvironment(w: Window, name: string) {
  await switcher(w).click();
  await w.page.getByRole("menuitem", { name: "Make an environment from this server" }).click();
  await dialog(w).getByRole("textbox", { name: "Name" }).fill(name);
  await w.page.keyboard.press("Enter");
  await w.page.getByRole("tab", { name: "Environments", selected: true }).waitFor();
}

async function save(w: Window) {
  await w.button("Save").click();
  await dialog(w).getByRole("button", { name: "Save" }).click();
}

async function runIn(w: Window, environment: string, server: string) {
  await switcher(w).click();
  await w.page.getByRole("menuitemcheckbox", { name: environment, exact: true }).click();
  await w.button("Run all").click();
  await expect(w.page.getByRole("list", { name: "Results" })).toContainText(server);
  await expect(w.page.getByRole("status").filter({ hasText: "2 passed" })).toBeVisible();
}

const textIn = (folder: string, names: RegExp) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => names.test(name))
    .map((name) => readFileSync(join(folder, name), "utf8"))
    .join();

test("a collection over two etcds and a third server is built, switched, run and restarted, and each credential stays with its server", async ({
  launch,
  demo,
  home,
}) => {
  test.skip(missing("etcd", "keyring"), "needs etcd, its .proto files and GNOME Keyring");
  const [devPki, prodPki] = [await makePki(), await makePki()];
  const [dev, prod] = [await startEtcd(devPki), await startEtcd(prodPki)];
  const [third, keychain] = [await startLogging(demo), await startKeychain()];
  const root = workspace({});
  try {
    let w = await launch({ args: [root], env: keychain.env });
    const show = (address: string) =>
      w.page
        .getByRole("tab")
        .filter({ hasText: address.split(":")[1] })
        .click();
    await w.button("Run all").waitFor();
    await w.button("Services").click();
    await setUpEtcd(w, dev.address, devPki, "token-of-dev");
    await w.menu("tab.new");
    await setUpEtcd(w, prod.address, prodPki, "token-of-prod");
    await w.menu("tab.new");
    await w.connect(third.address);
    await expect(w.page.getByRole("note")).toContainText(
      `Auth, TLS settings and schema source stayed with ${prod.address}`,
    );
    await call(w, "Playground", "Echo");
    expect(third.heard()).not.toContain("token-of");
    await w.setToken("token-of-third");

    await show(prod.address);
    await makeEnvironment(w, "prod");
    await show(prod.address);
    await save(w);
    await expect(w.button("Save")).toBeDisabled();
    await show(dev.address);
    await makeEnvironment(w, "dev");
    await show(third.address);
    await save(w);
    await w.button("Keep as secret").click();
    await expect(w.button("Save")).toBeDisabled();

    await w.button("Workspace").click();
    await runIn(w, "dev", dev.address);
    await runIn(w, "prod", prod.address);
    await w.app.close();
    w = await launch({ env: keychain.env });
    await w.button("Run all").waitFor();
    await runIn(w, "dev", dev.address);
    await runIn(w, "prod", prod.address);

    const runs = third.calls.filter(({ path }) => path.endsWith("/Echo")).slice(1);
    expect(runs.map(({ metadata }) => /token-of-\w+/.exec(metadata)?.[0])).toEqual(
      Array(4).fill("token-of-third"),
    );
    expect(third.heard()).not.toMatch(/token-of-(dev|prod)/);
    // Each etcd logs a client certificate of the other's CA, and a client that distrusts its own.
    expect(dev.log() + prod.log()).not.toMatch(/rejected connection.*certificate/);
    expect(
      textIn(root, /\.yaml$/) + textIn(home, /^(servers\.json|(drafts|history)\/.*json)$/),
    ).not.toContain("token-of");
  } finally {
    third.stop();
    keychain.stop();
    await Promise.all([dev.stop(), prod.stop()]);
  }
});
