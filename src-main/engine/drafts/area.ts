// Open tabs, a file each, so that a keystroke rewrites one and a damaged file loses no other.
import { readdir, rm } from "node:fs/promises";
import { z } from "zod";
import { type ErrorReport, toReport, WirecallError } from "../../core/errors.ts";
import { homePath } from "../../core/home.ts";
import type { RequestSpec } from "../../core/settings.ts";
import { readStored, writeStored } from "../../core/stored.ts";
import { requestSettingsShape } from "../../core/workspace/shapes.ts";
import { credentialsOf } from "../../core/workspace/variables/credentials.ts";
import { inTurn } from "../in-turn.ts";
import { operation } from "../operation.ts";
import { tabRequestShape } from "../request.ts";
import { createSealer, type Sealer } from "../sealed.ts";

const VERSION = 1;
const TAB_FILE = /^tab-(\w+)\.json$/;
/** What a write that was killed leaves behind. */
const UNFINISHED = /\.tmp-\w+$/;

const id = z.string().regex(/^\w+$/);
/** The rest of a tab is the page's own. */
const tabShape = z.looseObject({ id, kind: z.enum(["request", "page"]) });
const layoutShape = z.object({ order: z.array(id), activeId: id.optional() });

export type StoredTab = z.infer<typeof tabShape>;

/** `left` are the settings that stayed behind with the tab's earlier servers. */
const requestTabShape = tabRequestShape.and(
  z.object({ left: z.array(z.object({ settings: requestSettingsShape })).optional() }),
);

/** Each part of a request's tab that may hold a credential. */
function settingsOf(tab: StoredTab): RequestSpec[] {
  const { spec, left = [] } = tab as unknown as z.infer<typeof requestTabShape>;
  return [spec, ...left.map(({ settings }) => settings)];
}

function withSettings(tab: StoredTab, [spec, ...others]: RequestSpec[]): StoredTab {
  const left = (tab.left as object[] | undefined)?.map((one, at) => ({
    ...one,
    settings: others[at],
  }));
  return { ...tab, spec, ...(left && { left }) };
}

const tabPath = (tab: string): string => homePath("drafts", `tab-${tab}.json`);
const layoutPath = (): string => homePath("drafts", "layout.json");

async function readTab(sealer: Sealer, tabId: string): Promise<StoredTab> {
  const stored = await readStored(tabPath(tabId), VERSION);
  const tab = tabShape.safeParse(stored?.tab).data;
  const stamp = typeof stored?.stamp === "string" ? stored.stamp : undefined;
  if (tab?.id === tabId && tab.kind === "page") return tab;
  if (tab?.id === tabId && requestTabShape.safeParse(tab).success) {
    const { settings, lost } = await sealer.unseal(tabId, settingsOf(tab), stamp);
    return { ...withSettings(tab, settings), ...(lost && { lostCredentials: true }) };
  }
  throw new WirecallError("file", `${tabPath(tabId)} does not hold a tab.`, {
    fix: "Repair the file, or delete it.",
  });
}

async function load(
  sealer: Sealer,
): Promise<{ tabs: StoredTab[]; activeId?: string; problems: ErrorReport[] }> {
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
  const tabs = await Promise.all([...ordered].map((tab) => attempt(readTab(sealer, tab))));
  for (const name of names.filter((one) => UNFINISHED.test(one)))
    await attempt(rm(homePath("drafts", name), { force: true }));
  return { tabs: tabs.filter((tab) => tab !== undefined), activeId: layout?.activeId, problems };
}

const changes = z.object({
  changed: z.array(tabShape),
  closed: z.array(id),
  layout: layoutShape.optional(),
});

/** What its workspace file spells out is on disk anyway, and must go on matching that file. */
async function writeTab(sealer: Sealer, tab: StoredTab): Promise<void> {
  if (tab.kind === "page") return writeStored(tabPath(tab.id), VERSION, { tab });
  const spared = credentialsOf(tab.saved ?? {});
  const { masked, stamp, stored } = sealer.seal(tab.id, settingsOf(tab), spared);
  await writeStored(tabPath(tab.id), VERSION, { tab: withSettings(tab, masked), stamp });
  await stored;
}

async function save(
  sealer: Sealer,
  { changed, closed, layout }: z.infer<typeof changes>,
): Promise<void> {
  for (const tab of changed) await writeTab(sealer, tab);
  for (const tab of closed) await rm(tabPath(tab), { force: true });
  if (layout) await writeStored(layoutPath(), VERSION, layout);
  await Promise.all(closed.map((tab) => sealer.drop(tab)));
}

export function createArea() {
  const turn = inTurn();
  const sealer = createSealer("draft");
  return {
    load: operation(z.void(), () => turn(() => load(sealer))),
    save: operation(changes, (input) => turn(() => save(sealer, input))),
  };
}
