import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, watch, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { runCli } from "#support/cli.ts";
import { tempFolder } from "#support/temp.ts";
import { expect, expectAccessible, test } from "#support/window.ts";
import { workspace } from "#support/workspace.ts";

const ECHO = "method: playground.v1.Playground/Echo\n";
const text = (root, path) =>
  existsSync(join(root, path)) ? readFileSync(join(root, path), "utf8") : undefined;

function controls(w) {
  const item = (name) => w.page.getByRole("treeitem", { name, exact: true });
  const choose = (name) =>
    w.page.getByRole("menu").getByText(name, { exact: true }).first().click();
  const dialog = w.page.getByRole("dialog");
  return {
    item,
    choose,
    dialog,
    editor: w.request.locator(".monaco-editor .view-lines"),
    async onItem(name, command) {
      await item(name).click({ button: "right" });
      await choose(command);
    },
    async answer(name) {
      await dialog.getByLabel("Name").fill(name);
      await w.page.keyboard.press("Enter");
    },
    async paste(pasted) {
      await w.app.evaluate(({ clipboard }, value) => clipboard.writeText(value), pasted);
      await w.address.click();
      await w.page.keyboard.press("ControlOrMeta+V");
    },
  };
}

test("a pasted command becomes a saved request, which is organized, and runs from the command line", async ({
  launch,
  demo,
}) => {
  const w = await launch();
  const { item, choose, dialog, onItem, answer, paste } = controls(w);
  const root = tempFolder();
  await paste(
    `grpcurl -plaintext -H 'authorization: Bearer s3cr3t-1' \\\n -d '{"id": 9007199254740993}' ${demo} playground.v1.Playground/Echo`,
  );
  await expect(w.address).toHaveValue(demo);

  await w.answerDialogs(root);
  await w.page.keyboard.press("ControlOrMeta+S");
  await w.button("Choose a folder…").click();
  await answer("Big id: 1?");
  await w.button("Keep as secret").click();
  await expect(item("Big id: 1?")).toBeVisible();
  await expect.poll(() => text(root, "wirecall.yaml")).toContain("- authorization");
  const saved = text(root, "requests/big-id-1.yaml");
  expect(saved).toMatch(/9007199254740993/);
  expect(saved).not.toContain("s3cr3t");
  await w.button("Send").click();
  await expect(w.status).toContainText("OK");

  await w.button("Save, copy and more").click();
  await choose("Copy as grpcurl");
  await expect
    .poll(() => w.app.evaluate(({ clipboard }) => clipboard.readText()))
    .toContain(`'authorization: Bearer '"$AUTHORIZATION"`);

  await onItem("Big id: 1?", "Rename…");
  await answer("First");
  await expect(w.page.getByRole("tab", { name: "First", exact: true })).toBeVisible();
  await onItem("First", "Duplicate");
  await onItem("First copy", "Move up");
  await expect
    .poll(() => text(root, "requests/folder.yaml"))
    .toBe("order:\n  - first-copy\n  - first\n");
  await w.button("New request or folder").click();
  await choose("New folder…");
  await answer("Orders");
  await item("First").getByText("First").dragTo(item("Orders").getByText("Orders"));
  await expect(item("First")).toHaveAttribute("aria-level", "2");
  await onItem("Orders", "Delete");
  await expect(item("Orders")).toBeHidden();
  await w.button("Undo").click();
  await expect.poll(() => text(root, "requests/orders/first.yaml")).toContain("9007199254740993");

  const examples = [{ name: "Hi", service: "playground.v1.Playground", method: "Echo" }];
  await w.answerDialogs(join(tempFolder({ "old.json": JSON.stringify(examples) }), "old.json"));
  await w.menu("workspace.import");
  await expect(dialog).toContainText("Not carried over");
  await expectAccessible(w.page);
  await w.button("Close").click();
  await expect(item("Hi")).toBeVisible();

  const run = await runCli(["run", join(root, "requests/orders"), "--trust"], {
    env: { AUTHORIZATION: "x" },
  });
  expect([run.code, run.stdout]).toEqual([0, expect.stringContaining("1 passed")]);
});

test("a cloned workspace connects nowhere, asks for trust and secrets, and follows the disk", async ({
  launch,
  demo,
}) => {
  let connections = 0;
  const bystander = createServer((socket) => void (connections++, socket.destroy())).listen(
    0,
    "127.0.0.1",
  );
  await once(bystander, "listening");
  const root = workspace({
    "wirecall.yaml": `version: 1\nvariables:\n  host: 127.0.0.1:${(bystander.address() as AddressInfo).port}\ndefaults:\n  address: "{{host}}"\n`,
    "environments/local.yaml": `variables:\n  host: ${demo}\nsecrets: [pin]\n`,
    "requests/echo.yaml": `# ours\n${ECHO}body: |\n  {"text": "one"}\n`,
    "requests/guarded.yaml": `${ECHO}auth: { type: command, command: echo tok-1 }\nbody: '{"text": "{{pin}}"}'\n`,
    "requests/torn.yaml": `${ECHO}<<<<<<< HEAD\n`,
  });
  const w = await launch({ args: [root] });
  const { item, choose, dialog, editor } = controls(w);
  await expect(item("Torn")).toContainText("line 2");
  await item("Torn").click();
  await expect(w.page.getByText("The file has a merge conflict")).toBeVisible();
  await expectAccessible(w.page);
  await w.button("Environment: No environment").click();
  await choose("local");

  await item("Guarded").click();
  await w.button("Send").click();
  await dialog.getByLabel("Value").fill("pin-1234");
  await w.page.keyboard.press("Enter");
  await expect(dialog).toContainText("run the command echo tok-1");
  await w.button("Allow").click();
  await expect(w.status).toContainText("OK");
  await expect(w.page.getByText("lasts only until Wirecall quits")).toBeVisible();
  writeFileSync(
    join(root, "requests/guarded.yaml"),
    `${ECHO}auth: { type: command, command: echo tok-2 }\nbody: '{"id": 2}'\n`,
  );
  await expect(editor).toContainText('"id"');
  await w.button("Send").click();
  await expect(dialog).toContainText("run the command echo tok-2");
  await dialog.getByRole("button", { name: "Cancel" }).click();
  await expect(w.status).toContainText("Not sent");

  await item("Echo").click();
  await expect(editor).toContainText("one");
  await w.address.hover();
  await expect(w.address).toHaveAttribute("title", `{{host}}: ${demo} · From local`);
  await w.setBody('{"text": "mine"}');
  const theirs = `# ours\n${ECHO}deadline: 5\nbody: |\n  {"text": "theirs"}\n`;
  writeFileSync(join(root, "requests/echo.yaml"), theirs);
  await expect(w.button("Compare and choose…")).toBeVisible();
  await w.page.keyboard.press("ControlOrMeta+S");
  await expect(w.page.getByText("Not saved")).toBeVisible();
  expect(text(root, "requests/echo.yaml")).toBe(theirs);
  await w.setTheme("dark");
  await w.button("Compare and choose…").click();
  await expect(dialog).toContainText("theirs");
  await expectAccessible(w.page);
  await w.button("Use these").click();
  await w.page.keyboard.press("ControlOrMeta+S");
  await expect
    .poll(() => text(root, "requests/echo.yaml"))
    .toBe(`# ours\n${ECHO}deadline: 5\nbody: |-\n  {"text": "mine"}\n`);

  await w.button("History").click();
  await w.page.getByLabel("Search history").fill("guarded");
  await w.page.getByRole("treeitem", { name: /^Guarded, OK, / }).click();
  await expect(w.page.getByRole("region", { name: "Past response" })).toContainText("••••••");
  await expectAccessible(w.page);
  await w.button("Open as a request").click();
  await expect(editor).toContainText("{{pin}}");
  expect(connections).toBe(0);
  bystander.close();
});

test("the demo workspace runs green, and a failed check shows its values", async ({
  launch,
  home,
}) => {
  const w = await launch();
  const { item, choose } = controls(w);
  await w.button("Workspace").click();
  await w.button("Try the demo workspace").click();
  await w.button("Run all").click();
  await expect(w.page.getByRole("status").filter({ hasText: "Passed" })).toContainText("15 passed");
  await expectAccessible(w.page);

  await w.button("Environment: No environment").click();
  await choose("Edit environments…");
  await w.page.getByLabel("Value of symbol").fill("BOLT");
  await w.page.keyboard.press("Enter");
  await expect.poll(() => text(home, "demo-workspace/wirecall.yaml")).toContain("symbol: BOLT");
  await expectAccessible(w.page);
  await w.button("Edit defaults").click();
  await w.request.getByRole("tab", { name: "Options" }).click();
  await w.request.getByLabel("Deadline").fill("7");
  await w.button("Save").click();
  await expect.poll(() => text(home, "demo-workspace/wirecall.yaml")).toContain("  deadline: 7\n");

  await item("Get quote").click();
  await w.request.getByRole("tab", { name: /^Metadata/ }).click();
  await w.button("Override x-echo-team").press("Enter");
  await expect(w.request.getByLabel("Value 1")).toBeFocused();
  await w.request.getByRole("tab", { name: /^Checks/ }).click();
  await w.page.getByLabel("Check 2", { exact: true }).fill("response.symbol = 'X'");
  await expect(w.request).toContainText("Compare with ==");
  await w.page.getByLabel("Check 2", { exact: true }).fill("response.symbol == 'X'");
  await w.button("Send").click();
  await w.button("Show why").click();
  await expect(w.response).toContainText('response.symbol is "BOLT"');
  await expectAccessible(w.page);
});

test("tabs survive a kill and a quit, and a kill during saves leaves the file whole", async ({
  launch,
  demo,
  home,
}) => {
  const bodies = ["a", "b"].map((letter) => `{"text": "${letter.repeat(2_000_000)}"}`);
  const root = workspace({
    "requests/echo.yaml": `${ECHO}address: ${demo}\n`,
    "requests/large.yaml": "",
  });
  let w = await launch({ args: [root] });
  await controls(w).item("Echo").click();
  await w.setBody('{"id": 9007199254740993, "text": "unsaved"}');
  const drafts = () =>
    readdirSync(join(home, "drafts"))
      .map((name) => text(home, `drafts/${name}`))
      .join();
  await expect.poll(drafts).toContain("unsaved");

  // Saves as Ctrl+S does, without end, so that the kill meets one under way.
  await w.page.evaluate(
    ([root, bodies]) => {
      const host = (window as any).wirecall;
      const path = "requests/large.yaml";
      host.onMessage(({ id, result }) => {
        if (!(id < 1e6)) return;
        const input = {
          root,
          target: { path, revision: result.revision },
          spec: { body: bodies[id % 2] },
        };
        host.send({ id: id + 1, operation: "workspace.save", input });
      });
      host.send({ id: 0, operation: "workspace.read", input: { root, path } });
    },
    [root, bodies] as const,
  );
  await expect.poll(() => text(root, "requests/large.yaml").length).toBeGreaterThan(0);
  const watcher = watch(join(root, "requests"));
  await once(watcher, "change");
  w.app.process().kill("SIGKILL");
  watcher.close();
  await once(w.app.process(), "exit");
  expect(
    bodies.map((body) => `body: |-\n  ${body}\n`).indexOf(text(root, "requests/large.yaml")),
  ).not.toBe(-1);

  w = await launch();
  await expect(w.page.getByRole("tab", { name: "Echo, unsaved" })).toBeVisible();
  await expect(w.page.getByRole("treeitem")).toHaveText(["Echo", "Large"]);
  await w.button("Send").click();
  await expect(w.response).toContainText("9007199254740993");
  await w.address.fill("");
  await w.address.pressSequentially("127.0.0.1:{{port}}");
  await w.app.close();

  w = await launch();
  await expect(w.address).toHaveValue("127.0.0.1:{{port}}");
});
