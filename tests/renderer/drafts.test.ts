import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { openEngine } from "#support/engine.ts";
import { startState } from "#support/page-state.ts";
import { tempFolder } from "#support/temp.ts";
import { workspace } from "#support/workspace.ts";

let folder;
beforeEach(() => {
  vi.stubEnv("WIRECALL_HOME", tempFolder({ "drafts/.keep": "" }));
  folder = join(process.env.WIRECALL_HOME, "drafts");
});

async function type(page, spec) {
  page.set(spec);
  await page.flushDraft(page.tab().id);
}

/** The bodies that the next start would bring back. */
async function kept() {
  const { tabs } = await openEngine().api.drafts.load();
  return tabs.map((tab) => tab.spec.body).sort();
}

describe("two pages on one home", () => {
  async function twoPages() {
    const earlier = await startState();
    await type(earlier, { body: "old" });
    earlier.quit();
    return [await startState(), await startState()];
  }

  test("each keeps its own edit of one tab", async () => {
    const [a, b] = await twoPages();
    for (const body of ["1", "2"]) {
      await type(a, { body: `a${body}` });
      await type(b, { body: `b${body}` });
    }
    expect(await kept()).toEqual(["a2", "b2"]);
  });

  test("both are kept when they write at the same moment", async () => {
    const [a, b] = await twoPages();
    await Promise.all([type(a, { body: "a" }), type(b, { body: "b" })]);
    await expect.poll(kept, { timeout: 10_000 }).toEqual(["a", "b"]);
  });

  test("a page that only looks makes no copy, and undoes no edit", async () => {
    const [a, b] = await twoPages();
    await type(a, { body: "new" });
    b.updateTab(b.tab().id, { requestPane: "metadata" });
    await b.flushDraft(b.tab().id);
    expect(await kept()).toEqual(["new"]);
  });

  test("closing a tab deletes no edit of the other page", async () => {
    const [a, b] = await twoPages();
    await type(a, { body: "new" });
    a.quit();
    b.removeTab(b.tab().id);
    await b.flushDraft("");
    expect(await kept()).toEqual(["new"]);
  });

  test("a tab stays while one page has it open, and goes when both have closed it", async () => {
    const [a, b] = await twoPages();
    b.removeTab(b.tab().id);
    await b.flushDraft("");
    await expect.poll(kept, { timeout: 10_000 }).toEqual(["old"]);
    a.removeTab(a.tab().id);
    await a.flushDraft("");
    expect(await kept()).toEqual([]);
  });

  test("an edit stays when a later page types over it", async () => {
    const a = await startState();
    await type(a, { body: "a" });
    await type(await startState(), { body: "b" });
    await expect.poll(kept, { timeout: 10_000 }).toEqual(["a", "b"]);
  });
});

describe("a kill between a save and the next write of its draft", () => {
  /** The file comes to say less than the tab, since the address is inherited. */
  async function killedDuringSave(typedSince, changeOnDisk) {
    const root = workspace({
      "wirecall.yaml": "version: 1\ndefaults:\n  address: a.test:1\n",
      "requests/a.yaml": "body: old\n",
    });
    const { api } = openEngine();
    const path = "requests/a.yaml";
    const { spec: saved, revision } = await api.workspace.read({ root, path });
    const spec = { body: "new", address: "a.test:1" };
    const origin = { workspace: root, file: path };
    const tab = {
      id: "t",
      kind: "request",
      origin,
      saved,
      revision,
      spec: { ...spec, ...typedSince },
    };
    await api.drafts.save({ changed: [tab], closed: [] });
    const file = await api.workspace.save({ root, target: { path, revision }, spec, draft: "t" });
    if (changeOnDisk) writeFileSync(join(root, path), changeOnDisk);
    return { file, tab, restored: (await openEngine().api.drafts.load()).tabs[0] };
  }

  test("leaves the tab saved", async () => {
    const { file, restored } = await killedDuringSave();
    expect(file.spec).toEqual({ body: "new" });
    expect(restored).toMatchObject({ revision: file.revision, saved: file.spec });
    expect(restored.spec).toEqual(file.spec);
  });

  test("is known from a note of format 1", async () => {
    const { file } = await killedDuringSave();
    cpSync(new URL("../fixtures/saving-1", import.meta.url), folder, { recursive: true });
    expect((await openEngine().api.drafts.load()).tabs[0].spec).toEqual(file.spec);
  });

  test("makes no conflict when the save came before the draft of its last keys", async () => {
    const root = workspace({ "requests/a.yaml": "body: old\n" });
    const page = await startState();
    const { saveTab } = await import("#renderer/features/workspace/saving.ts");
    await page.openWorkspace(root);
    await page.openFile("requests/a.yaml");
    await type(page, { body: "n" });
    page.set({ body: "new" });
    // The page dies as it hears of the save.
    page.tabs.subscribe(() => page.tab().saved.body === "new" && page.quit());
    await saveTab(page.tab().id);
    const next = await startState();
    expect(next.tab()).toMatchObject({ spec: { body: "new" }, saved: { body: "new" } });
  });

  test("keeps what was typed meanwhile", async () => {
    const { file, restored } = await killedDuringSave({ body: "newer" });
    expect(restored).toMatchObject({ revision: file.revision, spec: { body: "newer" } });
  });

  test("does not hide another's change", async () => {
    const { tab, restored } = await killedDuringSave({}, "body: pulled\n");
    expect(restored).toEqual(tab);
  });
});

describe("layout.json", () => {
  const layout = { order: ["t"], activeId: "t" };
  const changed = [{ id: "t", kind: "request", spec: { body: "b" } }];

  test.each(['{"version": 1, "order": ["', '{"version": 1, "order": 5}', ""])(
    "%j is set aside",
    async (text) => {
      const { api } = openEngine();
      await api.drafts.save({ changed, closed: [] });
      writeFileSync(join(folder, "layout.json"), text);
      expect(await api.drafts.load()).toMatchObject({
        tabs: changed,
        problems: [{ fix: expect.stringContaining("set aside") }],
      });
      await api.drafts.save({ changed: [], closed: [], layout });
      const aside = readdirSync(folder).filter((name) => name.includes("damaged"));
      expect(aside.map((name) => readFileSync(join(folder, name), "utf8"))).toEqual([text]);
      expect(await api.drafts.load()).toMatchObject({ activeId: "t", problems: [] });
    },
  );

  test("one from a newer release is left alone", async () => {
    writeFileSync(join(folder, "layout.json"), '{"version": 2}');
    await openEngine().api.drafts.save({ changed, closed: [], layout });
    expect(readFileSync(join(folder, "layout.json"), "utf8")).toBe('{"version": 2}');
  });
});
