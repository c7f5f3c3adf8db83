import { createHmac } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import type { Window } from "#support/launch.ts";
import { startLogging } from "#support/logging-server.ts";
import { expect, expectAccessible, test } from "#support/window.ts";
import { workspace } from "#support/workspace.ts";

const ECHO = "method: playground.v1.Playground/Echo\n";
const dialog = (w: Window) => w.page.getByRole("dialog");
const item = (w: Window, name: string) => w.page.getByRole("treeitem", { name, exact: true });
const field = (w: Window, label: string) => w.page.getByLabel(label, { exact: true });
const pane = (w: Window, name: string) => w.request.getByRole("tab", { name }).click();

async function runCommand(w: Window, title: string) {
  await w.menu("view.palette");
  await dialog(w).getByRole("combobox").fill(title);
  await w.page.getByRole("option", { name: title }).click();
}

test("a secret's command is entered on the page, and runs for Send alone, where it was first used", async ({
  launch,
  demo,
}) => {
  const [first, second] = [await startLogging(demo), await startLogging(demo)];
  const root = workspace({
    "wirecall.yaml": `version: 1\nvariables: { region: eu }\nsecrets: [token]\ndefaults:\n  address: ${first.address}\n`,
    "key.txt": "from-the-store\n",
    "requests/ping.yaml": ECHO,
  });
  const file = join(root, "wirecall.yaml");
  const w = await launch({ args: [root] });
  await item(w, "Ping").waitFor();
  await runCommand(w, "Environments and Variables");
  const adding = w.page.getByRole("form", { name: "New variable" });
  await field(w, "Name of a new variable").fill("key");
  await adding.getByLabel("Command").check();
  await field(w, "Value of a new variable").fill("touch ran; cat key.txt");
  await w.button("Add").click();
  await expect(field(w, "Command of key")).toHaveValue("touch ran; cat key.txt");
  expect(parse(readFileSync(file, "utf8")).secretCommands).toEqual({
    key: "touch ran; cat key.txt",
  });
  await expectAccessible(w.page);

  await item(w, "Ping").click();
  await w.setBody('{"text": "{{= hex(hmacSha256(key, "a"))}}"}');
  await pane(w, "Preview");
  await expect(w.request).toContainText('"text": "••••••"');
  expect(existsSync(join(root, "ran"))).toBe(false);
  await w.button("Send").click();
  await expect(dialog(w)).toContainText("run the command touch ran; cat key.txt");
  await w.button("Allow").click();
  const signature = createHmac("sha256", "from-the-store").update("a").digest("hex");
  await expect(w.response).toContainText(signature.slice(0, 20));

  writeFileSync(file, readFileSync(file, "utf8").replace(first.address, second.address));
  await expect(w.address).toHaveAttribute("placeholder", new RegExp(second.address));
  await w.button("Send").click();
  await expect(dialog(w)).toContainText(`send {{key}} to ${second.address}`);
  await dialog(w).getByRole("button", { name: "Cancel" }).click();
  expect(second.calls).toEqual([]);
  await w.button("Send").click();
  await w.button("Allow").click();
  await expect(w.status).toContainText("OK");
  expect(second.heard()).toContain("/Echo");

  await w.address.fill(demo);
  await w.button("Send").click();
  await expect(w.status).toContainText("OK");
  await expect(dialog(w)).toBeHidden();
  for (const server of [first, second]) server.stop();
});

test("a folder's variables fill a deadline and a choice, and saving keeps them", async ({
  launch,
  demo,
}) => {
  const server = await startLogging(demo);
  const root = workspace({
    "wirecall.yaml": `version: 1\nvariables: { lax: "false" }\ndefaults:\n  address: ${server.address}\n`,
    "requests/eu/ping.yaml": `${ECHO}tls: { insecure: "{{lax}}" }\n`,
  });
  const saved = (path: string) => parse(readFileSync(join(root, "requests/eu", path), "utf8"));
  const w = await launch({ args: [root] });
  await item(w, "Ping").click();
  await runCommand(w, "Variables of This Request's Folder");
  for (const [name, value] of Object.entries({ wait: "30", zip: "gzip" })) {
    await field(w, "Name of a new variable").fill(name);
    await field(w, "Value of a new variable").fill(value);
    await w.button("Add").click();
    await expect(field(w, `Value of ${name}`)).toHaveValue(value);
  }
  expect(saved("folder.yaml")).toEqual({ variables: { wait: "30", zip: "gzip" } });

  await item(w, "Ping").click();
  await pane(w, "Options");
  await field(w, "Deadline").fill("{{wait}}");
  await field(w, "Compression").selectOption("From a variable…");
  await dialog(w).getByRole("button", { name: "Cancel" }).click();
  await expect(field(w, "Compression")).toHaveValue("none");
  await field(w, "Compression").selectOption("From a variable…");
  await dialog(w).getByLabel("Variable", { exact: true }).fill("zip");
  await w.button("Use it").click();
  await expect(field(w, "Compression")).toHaveValue("{{zip}}");
  await w.button("Save").click();
  await expect
    .poll(() => saved("ping.yaml"))
    .toMatchObject({ deadline: "{{wait}}", compression: "{{zip}}", tls: { insecure: "{{lax}}" } });
  await w.button("Send").click();
  await expect(w.status).toContainText("OK");
  expect(server.calls.at(-1)?.metadata).toMatch(/"grpc-timeout":"(29|30)/);
  expect(server.calls.at(-1)?.metadata).toContain('"grpc-encoding":"gzip"');

  await pane(w, "JSON");
  await w.setBody('{"text": "{{= hmacS');
  await w.page.keyboard.press("Control+Space");
  await expect(w.page.locator(".suggest-widget")).toContainText("hmacSha256");
  server.stop();
});
