import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { tempFolder } from "#support/temp.ts";
import { expect, expectAccessible, test } from "#support/window.ts";
import { workspace } from "#support/workspace.ts";

const echo = (body: string, more = "") =>
  `method: playground.v1.Playground/Echo\nbody: |\n  ${body}\n${more}`;

async function open(launch, demo: string, files: Record<string, string>) {
  const root = workspace({
    "wirecall.yaml": `version: 1\ndefaults:\n  address: ${demo}\n`,
    ...files,
  });
  const w = await launch({ args: [root] });
  const item = (name: string) => w.page.getByRole("treeitem", { name: new RegExp(`^${name}`) });
  return {
    w,
    root,
    item,
    text: (path: string) =>
      existsSync(join(root, path)) ? readFileSync(join(root, path), "utf8") : "",
    pane: (name: string) => w.request.getByRole("tab", { name: new RegExp(`^${name}`) }).click(),
    async choose(name: string, label: string) {
      await item(name).click({ button: "right" });
      await w.page.getByRole("menuitem", { name: label }).click();
    },
  };
}

test("needs are edited, run on Send, and follow a rename into an unsaved tab", async ({
  launch,
  demo,
}) => {
  const { w, item, text, pane, choose } = await open(launch, demo, {
    "requests/login.yaml": echo('{"text": "ticket-7"}', "capture: { pass: response.text }"),
    "requests/seed.yaml": echo("{}"),
    "requests/shop/who.yaml": echo('{"text": "{{pass}}"}'),
  });
  await choose("Shop", "Edit needs…");
  await w.page.getByRole("combobox", { name: "Need 1" }).fill("sed");
  await w.page.keyboard.press("Enter");
  await expect(w.page.getByRole("dialog")).toContainText('Did you mean "seed"?');
  await w.page.getByRole("combobox", { name: "Need 1" }).fill("seed");
  await w.page.keyboard.press("Enter");
  await expect.poll(() => text("requests/shop/folder.yaml")).toContain("seed");

  await item("Who").click();
  await pane("Checks");
  await w.request.getByRole("combobox", { name: "Need 1" }).fill("login");
  const all = w.request.getByRole("list", { name: "All needs" }).getByRole("listitem");
  await expect(all).toHaveText([/seed\s+runs at the next Send/, /login\s+runs at the next Send/]);
  await w.button("Send").click();
  await expect(w.response).toContainText("ticket-7");
  await expect(all).toHaveText([/seed\s+has run/, /login\s+has run/]);
  await expectAccessible(w.page);

  await choose("Login", "Rename…");
  await w.page.getByRole("textbox", { name: "Name" }).fill("Sign in");
  await w.page.keyboard.press("Enter");
  await expect(w.request.getByRole("combobox", { name: "Need 1" })).toHaveValue("sign-in");
});

test("Send uses the picked row, and a run sends them all", async ({ launch, demo }) => {
  const { w, item, pane, choose } = await open(launch, demo, {
    "requests/order.yaml": echo('{"text": "{{zip}}"}', "expect: [size(response.text) == 5]"),
    "data/zips.csv": "zip;city\r\n01067;Dresden\r\n00184;Roma\r\n8001;Zürich\r\n",
  });
  await item("Order").click();
  await pane("Checks");
  await w.request.getByLabel("Data file").fill("data/zips.csv");
  await expect(w.page.getByRole("note", { name: "Data row" })).toContainText("of 3");
  await w.button("Next row").click();
  await expect(w.request.getByLabel("Values of the row")).toContainText("Roma");
  await w.button("Send").click();
  await expect(w.response).toContainText("00184");
  await w.button("Save").click();
  await expect(w.button("Save")).toBeDisabled();

  await w.button("Run all rows").click();
  const status = w.page.getByRole("status").filter({ hasText: "passed" });
  await expect(status).toContainText("2 passed, 1 failed");
  const results = w.page.getByRole("list", { name: "Results", exact: true });
  await results.getByText("Request and reply").click();
  await expect(results).toContainText(/Row 3 is at data\/zips.csv:4.*> \{"text": "8001"\}/s);

  await choose("Order", "Run with options…");
  await w.answerDialogs(join(tempFolder({ "one.ndjson": '{"zip": "12345"}' }), "one.ndjson"));
  await w.page
    .getByRole("region", { name: "Run options" })
    .getByRole("button", { name: "Browse…" })
    .click();
  await expect(w.page.getByLabel("Data file")).toHaveValue(/one.ndjson$/);
  await w.button("Run").click();
  await expect(status).toHaveText(/Passed\s+1 passed/);
  await expectAccessible(w.page);
});

test("a reply is saved as a snapshot, and a difference is ignored or accepted", async ({
  launch,
  demo,
}) => {
  const { w, item, text, pane } = await open(launch, demo, {
    "requests/note.yaml": echo('{"text": "{{$uuid}}", "id": 1}'),
  });
  await item("Note").click();
  await w.button("Send").click();
  await expect(w.status).toContainText("OK");
  await pane("Checks");
  await w.button("Save the reply").click();
  await expect.poll(() => text("requests/note.yaml")).toContain("snapshot: true");
  expect(text("replies/note.yaml")).toContain('"id": "1"');

  await w.button("Send").click();
  await w.button("Show why").click();
  await w.button("Ignore response.text").click();
  await expect(w.request.getByLabel("Ignored field 1", { exact: true })).toHaveValue("text");
  await pane("JSON");
  await w.setBody('{"id": 2}');
  await w.button("Send").click();
  await expect(w.response.getByRole("row")).toHaveText([/Path/, /response.id.*"1"\s*"2"/s]);
  await expectAccessible(w.page);
  await w.button("Accept this reply").click();
  await expect.poll(() => text("replies/note.yaml")).toContain('"id": "2"');
  await w.button("Send").click();
  await expect(w.response).toContainText("The reply matches");
});
