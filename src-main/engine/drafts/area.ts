// Open tabs, a file each, so that a keystroke rewrites one and a damaged file loses no other.
import { readdir, rm } from "node:fs/promises";
import { z } from "zod";
import { type ErrorReport, toReport, WirecallError } from "../../core/errors.ts";
import { homePath } from "../../core/home.ts";
import { readStored, writeStored } from "../../core/stored.ts";
import { inTurn } from "../in-turn.ts";
import { operation } from "../operation.ts";
import { tabRequestShape } from "../request.ts";

const VERSION = 1;
const TAB_FILE = /^tab-(\w+)\.json$/;
/** What a write that was killed leaves behind. */
const UNFINISHED = /\.tmp-\w+$/;

const id = z.string().regex(/^\w+$/);
/** The rest of a tab is the page's own. */
const tabShape = z.looseObject({ id, kind: z.enum(["request", "page"]) });
const layoutShape = z.object({ order: z.array(id), activeId: id.optional() });

export type StoredTab = z.infer<typeof tabShape>;

const tabPath = (tab: string): string => homePath("drafts", `tab-${tab}.json`);
const layoutPath = (): string => homePath("drafts", "layout.json");

async function readTab(tabId: string): Promise<StoredTab> {
  const tab = tabShape.safeParse((await readStored(tabPath(tabId), VERSION))?.tab).data;
  if (tab?.id === tabId && (tab.kind === "page" || tabRequestShape.safeParse(tab).success))
    return tab;
  throw new WirecallError("file", `${tabPath(tabId)} does not hold a tab.`, {
    fix: "Repair the file, or delete it.",
  });
}

async function load(): Promise<{ tabs: StoredTab[]; activeId?: string; problems: ErrorReport[] }> {
  const names = await readdir(homePath("drafts")).catch(() => []);
  const problems: ErrorReport[] = [];
  const attempt = <T>(read: Promise<T>): Promise<T | undefined> =>
    read.catch((error: unknown) => void problems.push(toReport(error)));
  const layout = layoutShape.safeParse(await attempt(readStored(layoutPath(), VERSION))).data;
  const stored = names.flatMap((name) => TAB_FILE.exec(name)?.[1] ?? []);
  const ordered = new Set([
    ...(layout?.order ?? []).filter((tab) => stored.includes(tab)),
    ...stored,
  ]);
  const tabs = await Promise.all([...ordered].map((tab) => attempt(readTab(tab))));
  for (const name of names.filter((one) => UNFINISHED.test(one)))
    await attempt(rm(homePath("drafts", name), { force: true }));
  return { tabs: tabs.filter((tab) => tab !== undefined), activeId: layout?.activeId, problems };
}

const changes = z.object({
  changed: z.array(tabShape),
  closed: z.array(id),
  layout: layoutShape.optional(),
});

async function save({ changed, closed, layout }: z.infer<typeof changes>): Promise<void> {
  for (const tab of changed) await writeStored(tabPath(tab.id), VERSION, { tab });
  for (const tab of closed) await rm(tabPath(tab), { force: true });
  if (layout) await writeStored(layoutPath(), VERSION, layout);
}

export function createArea() {
  const turn = inTurn();
  return {
    load: operation(z.void(), () => turn(load)),
    save: operation(changes, (input) => turn(() => save(input))),
  };
}
