import { watch } from "node:fs";
import { readdir, rm, stat } from "node:fs/promises";
import { z } from "zod";
import { type ErrorReport, systemCode, toReport } from "../../core/errors.ts";
import { fileError } from "../../core/files.ts";
import { homePath, makePrivateFolder } from "../../core/home.ts";
import { inTurn } from "../../core/in-turn.ts";
import { type Invocation, operation, throttle, untilAborted } from "../operation.ts";
import { createSealer, type Sealer } from "../sealed.ts";
import { layoutShape, readLayout, writeLayout } from "./layout.ts";
import { afterOwnSave, forgetSave } from "./own-saves.ts";
import { dropTab, type Held, heldShape, idShape, keepTab, readTab } from "./tab-files.ts";
import { standingOf, type StoredTab, tabIdOf, tabShape } from "./tab-files.ts";

/** What a write that was killed leaves behind. A younger one may be another process's, under way. */
const UNFINISHED = /\.tmp-\w+$/;
const ABANDONED_MS = 60_000;
const WATCH_MS = 100;

interface Restored {
  tabs: StoredTab[];
  held: Record<string, Held>;
  activeId?: string;
  problems: ErrorReport[];
}

async function listDrafts(): Promise<string[]> {
  try {
    return await readdir(homePath("drafts"));
  } catch (cause) {
    if (systemCode(cause) === "ENOENT") return [];
    throw fileError(cause, "read the drafts in", homePath("drafts"));
  }
}

async function removeAbandoned(name: string): Promise<void> {
  const path = homePath("drafts", name);
  const stats = await stat(path).catch(() => undefined);
  if (stats && Date.now() - stats.mtimeMs > ABANDONED_MS) await rm(path, { force: true });
}

async function load(sealer: Sealer): Promise<Restored> {
  const problems: ErrorReport[] = [];
  const attempt = <T>(work: Promise<T>): Promise<T | undefined> =>
    work.catch((error: unknown) => void problems.push(toReport(error)));
  const names = (await attempt(listDrafts())) ?? [];
  const layout = names.length > 0 ? await attempt(readLayout()) : undefined;
  const stored = names.flatMap((name) => tabIdOf(name) ?? []);
  const ordered = new Set([
    ...(layout?.order ?? []).filter((id) => stored.includes(id)),
    ...stored,
  ]);
  const read = await Promise.all([...ordered].map((id) => attempt(readTab(sealer, id))));
  const found = read.filter((one) => one !== undefined);
  for (const name of names.filter((one) => UNFINISHED.test(one)))
    await attempt(removeAbandoned(name));
  const wasSaving = (id: string): boolean => names.includes(`saving-${id}.json`);
  return {
    tabs: await Promise.all(
      found.map(async ({ tab }) => (wasSaving(tab.id) ? afterOwnSave(tab) : tab)),
    ),
    held: Object.fromEntries(found.map(({ held }) => [held.id, held])),
    activeId: layout?.activeId,
    problems,
  };
}

/** The ids are those of the page's tabs. */
const changesShape = z.object({
  /** Tells this page from any other, and from itself before a reload. */
  page: idShape.optional(),
  held: z.record(idShape, heldShape).default({}),
  changed: z.array(tabShape),
  /** Those of `changed` that hold something which the user entered in this page. */
  edited: z.array(idShape).default([]),
  closed: z.array(idShape),
  layout: layoutShape.optional(),
});

/** Gives what the page now holds of each changed tab. */
async function save(
  sealer: Sealer,
  { page, held, changed, edited, closed, layout }: z.infer<typeof changesShape>,
): Promise<Record<string, Held>> {
  const now: Record<string, Held> = {};
  for (const tab of changed) {
    const isEdited = edited.includes(tab.id);
    now[tab.id] = await keepTab(sealer, tab, { page, held: held[tab.id], isEdited });
  }
  for (const id of closed) {
    await dropTab(sealer, held[id] ?? { id }, page);
    await forgetSave(held[id]?.id ?? id);
  }
  const fileOf = (id: string): string => (now[id] ?? held[id])?.id ?? id;
  if (layout) {
    const { order, activeId } = layout;
    await writeLayout({ order: order.map(fileOf), activeId: activeId && fileOf(activeId) });
  }
  return now;
}

/** Names the drafts whose files have changed, in whichever process. Null stands for any. */
async function watchDrafts({ signal, update }: Invocation<string[] | null>): Promise<void> {
  let changed: Set<string> | null = null;
  const push = throttle(() => {
    update(changed && [...changed]);
    changed = new Set();
  }, WATCH_MS);
  try {
    makePrivateFolder(homePath("drafts"));
    const watcher = watch(homePath("drafts"), { signal }, (_event, name) => {
      const id = name === null ? null : tabIdOf(name);
      if (id === undefined) return;
      if (id === null) changed = null;
      else changed?.add(id);
      push.request();
    });
    watcher.on("error", () => undefined);
  } catch {
    // A page still meets another's change at its own next write.
    return;
  }
  push.flush();
  await untilAborted(signal);
}

export function createArea() {
  const turn = inTurn();
  const sealer = createSealer("draft");
  return {
    load: operation(z.void(), () => turn(() => load(sealer))),
    save: operation(changesShape, (input) => turn(() => save(sealer, input))),
    watch: operation(z.void(), (_, invocation: Invocation<string[] | null>) =>
      watchDrafts(invocation),
    ),
    standings: operation(z.object({ page: idShape, held: z.array(heldShape) }), ({ page, held }) =>
      turn(() => Promise.all(held.map((one) => standingOf(one, page)))),
    ),
  };
}
