import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { makePki } from "#support/certificates.ts";
import type { Window } from "#support/launch.ts";
import { startLogging } from "#support/logging-server.ts";
import { freePort } from "#support/peers.ts";
import { tempFolder } from "#support/temp.ts";
import { expect, expectAccessible, test } from "#support/window.ts";
import { workspace } from "#support/workspace.ts";

const dialog = (w: Window) => w.page.getByRole("dialog");
const switcher = (w: Window) => w.page.getByRole("button", { name: /^Environment: / });
const item = (w: Window, name: string) => w.page.getByRole("treeitem", { name, exact: true });

async function choose(w: Window, name: string) {
  await switcher(w).click();
  await w.page.getByRole("menuitemcheckbox", { name, exact: true }).click();
}

test("five requests are saved, and run in two environments, in under 35 clicks", async ({
  launch,
  demo,
}) => {
  const servers = { dev: await startLogging(demo), prod: await startLogging(demo) };
  const root = tempFolder();
  const w = await launch();
  await w.answerDialogs(root);
  // Every press of the mouse is counted by the page. The keys only type text, and end it with Enter.
  await w.page.evaluate(() => {
    window.clicks = 0;
    addEventListener("pointerdown", () => window.clicks++, true);
  });
  // What happens outside the page: the folder's dialog, and an option in a native list.
  let outside = 0;
  const type = (text: string) => w.page.keyboard.type(text);

  async function makeEnvironment(name: "dev" | "prod") {
    await expect(w.address).toBeFocused();
    await type(`${servers[name].address}\n`);
    await w.request.getByRole("tab", { name: /^Auth/ }).click();
    await w.request.getByLabel("Auth type", { exact: true }).selectOption("Bearer token");
    outside += 2;
    await w.request.getByLabel("Token", { exact: true }).click();
    await type(`token-of-${name}`);
    await switcher(w).click();
    await w.page.getByRole("menuitem", { name: "Make an environment from this server" }).click();
    if (name === "dev") outside += 1;
    await expect(dialog(w).getByRole("textbox", { name: "Name" })).toBeFocused();
    await type(`${name}\n`);
    await expect(w.address).toHaveValue(servers[name].address);
    await expect(w.page.getByLabel("Token", { exact: true })).toHaveValue("{{token}}");
  }

  async function run(name: "dev" | "prod") {
    const results = w.page.getByRole("list", { name: "Results" }).getByRole("listitem");
    await expect(results).toContainText(Array(5).fill(`${servers[name].address} in ${name}`));
    await expect(w.page.getByRole("status").filter({ hasText: "5 passed" })).toBeVisible();
    expect(servers[name].calls.filter(({ path }) => path.endsWith("/Inspect"))).toHaveLength(1);
  }

  await makeEnvironment("dev");
  for (const method of ["GetQuote", "CreateOrder", "ListOrders", "Echo", "Inspect"]) {
    await item(w, method).click();
    await w.page.getByRole("tab", { name: method, selected: true }).waitFor();
    await w.button("Save").click();
    await expect(dialog(w).getByRole("textbox", { name: "Name" })).toHaveValue(method);
    await dialog(w).getByRole("button", { name: "Save" }).click();
    await expect(dialog(w)).toBeHidden();
    await expect(w.button("Save")).toBeDisabled();
  }
  await w.button("New request").click();
  await makeEnvironment("prod");
  await w.button("Workspace").click();
  await w.button("Run all").click();
  await run("prod");
  await choose(w, "dev");
  await w.button("Run again").click();
  await run("dev");

  const clicks = outside + (await w.page.evaluate(() => window.clicks));
  test.info().annotations.push({ type: "clicks", description: String(clicks) });
  expect(clicks).toBeLessThan(35);
  expect(servers.dev.heard()).toContain("token-of-dev");
  expect(servers.prod.heard()).toContain("token-of-prod");
  expect(servers.dev.heard()).not.toContain("token-of-prod");
  expect(servers.prod.heard()).not.toContain("token-of-dev");
  const files = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".yaml"),
  );
  expect(files.map((name) => readFileSync(join(root, name), "utf8")).join()).not.toContain(
    "token-of",
  );
  for (const server of Object.values(servers)) server.stop();
});

test("one page edits an environment whole, and keeps its credentials out of the file", async ({
  launch,
}) => {
  const pki = await makePki();
  const root = workspace({ "environments/prod.yaml": "# ours\nvariables:\n  region: eu\n" });
  const text = () => readFileSync(join(root, "environments/prod.yaml"), "utf8");
  const w = await launch({ args: [root] });
  await w.button("New request…").waitFor();
  await choose(w, "prod");
  await switcher(w).click();
  await w.page.getByRole("menuitem", { name: "Edit environments" }).click();
  const field = (label: string) => w.page.getByLabel(label, { exact: true });

  await field("Address").fill("orders.test:8443");
  await w.page.getByRole("radio", { name: "red" }).check();
  await field("Ask before sending here").check();
  await w.answerDialogs(pki.client.certFile);
  await w.button("Browse…").nth(1).click();
  await w.button("Use key.pem").click();
  await field("Auth type").selectOption("Bearer token");
  for (const token of ["first-token", "second-token"]) {
    await field("Token").fill(token);
    await field("Token").press("Enter");
    await expect(field("Token")).toHaveValue("{{token}}");
  }
  await field("Metadata").fill("x-team: payments");
  await field("Ask the server by reflection").uncheck();
  await expect
    .poll(() => parse(text()))
    .toEqual({
      color: "red",
      confirm: true,
      variables: { region: "eu" },
      secrets: ["token"],
      defaults: {
        address: "orders.test:8443",
        tls: {
          cert: expect.stringMatching(/^\.\..*cert\.pem$/),
          key: expect.stringMatching(/key\.pem$/),
        },
        auth: { type: "bearer", token: "{{token}}" },
        metadata: [{ name: "x-team", value: "payments" }],
        schema: { reflect: false },
      },
    });
  expect(text()).toContain("# ours");
  await expectAccessible(w.page);
});

test("an environment with confirm hears nothing until the user says yes", async ({
  launch,
  demo,
}) => {
  const prod = await startLogging(demo);
  const root = workspace({
    "environments/prod.yaml": `color: "#ff0000"\nconfirm: true\ndefaults:\n  address: ${prod.address}\n`,
    "requests/ping.yaml": "method: playground.v1.Playground/Echo\n",
  });
  const w = await launch({ args: [root] });
  await item(w, "Ping").waitFor();
  await choose(w, "prod");
  await item(w, "Ping").click();
  await expect(w.page.locator("[data-address]")).toHaveCSS("outline-color", "rgb(255, 0, 0)");
  for (const [title, act] of [
    ["Send to prod?", () => w.button("Send").click()],
    ["Run in prod?", () => w.button("Run all").click()],
    ["Connect to prod?", () => w.menu("schema.reload")],
  ] as const) {
    await act();
    await expect(w.page.getByRole("dialog", { name: title })).toContainText(prod.address);
    await dialog(w).getByRole("button", { name: "Cancel" }).click();
  }
  expect(prod.calls).toEqual([]);
  await w.button("Send").click();
  await w.button("Send to prod").click();
  await expect(w.status).toContainText("OK");
  await w.button("History").click();
  await expect(item(w, `Ping, OK, prod · ${prod.address}`)).toBeVisible();
  prod.stop();
});

test("an open stream keeps the environment that it began in, and its tab says so", async ({
  launch,
  demo,
}) => {
  const prod = `127.0.0.1:${await freePort()}`;
  const root = workspace({
    "environments/dev.yaml": `variables: { who: of-dev }\ndefaults: { address: "${demo}" }`,
    "environments/prod.yaml": `variables: { who: of-prod }\ndefaults: { address: "${prod}" }`,
    "requests/chat.yaml": `method: playground.v1.Playground/Chat\nbody: '{"text": "{{who}}"}'`,
  });
  const w = await launch({ args: [root] });
  const tab = w.page.getByRole("tab", { name: /^Chat/ });
  const rows = w.response.getByRole("option");
  await item(w, "Chat").waitFor();
  await choose(w, "dev");
  await item(w, "Chat").click();
  await tab.waitFor();
  await w.button("Send").click();
  await expect(rows).toHaveCount(2);
  await choose(w, "prod");
  await w.button("Send").click();
  await expect(rows).toHaveText(Array(4).fill(/of-dev/));
  await expect(tab).toContainText(demo);
  await w.button("Cancel").click();
  await expect(tab).toContainText(prod);
});

test("a run's failed connection has its fix, which opens the environment's defaults", async ({
  launch,
  demo,
}) => {
  const root = workspace({
    "environments/dev.yaml": `defaults: { address: "grpcs://${demo}" }`,
    "requests/ping.yaml": "method: playground.v1.Playground/Echo\n",
  });
  const w = await launch({ args: [root] });
  await item(w, "Ping").waitFor();
  await choose(w, "dev");
  await w.button("Run all").click();
  await w.button("Use plaintext").click();
  await expect(w.address).toHaveValue(`grpc://${demo}`);
  await w.button("Save").click();
  await expect(w.button("Save")).toBeDisabled();
  await w.button("Run all").click();
  await expect(w.page.getByRole("status").filter({ hasText: "1 passed" })).toBeVisible();
});

test("the dialog of Save makes a folder", async ({ launch }) => {
  const root = workspace({});
  const w = await launch({ args: [root] });
  await w.button("New request…").waitFor();
  await w.button("Save").click();
  await dialog(w).getByRole("textbox", { name: "Name" }).fill("First");
  await w.button("New folder").click();
  await w.page.keyboard.type("Smoke checks\n");
  await expect(item(w, "First")).toBeVisible();
  expect(readdirSync(join(root, "requests/smoke-checks"))).toContain("first.yaml");
});

test("the first, blank tab shows the chosen environment's server, and does not ask it", async ({
  launch,
  demo,
}) => {
  const dev = await startLogging(demo);
  const root = workspace({ "environments/dev.yaml": `defaults:\n  address: ${dev.address}\n` });
  const w = await launch({ args: [root] });
  await w.button("New request…").waitFor();
  await choose(w, "dev");
  await expect(w.address).toHaveAttribute("placeholder", new RegExp(dev.address));
  await w.button("Services").click();
  await expect(w.page.getByText("Not loaded yet")).toBeVisible();
  expect(dev.calls).toEqual([]);
  await w.address.press("Enter");
  await expect(item(w, "Echo")).toBeVisible();
  dev.stop();
});
