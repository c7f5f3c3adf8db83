// Open tabs, a file each, so that a keystroke rewrites one and a damaged file loses no other.
// Several pages may share the folder, from several processes. None replaces or deletes an edit that
// it has not seen: its own version then moves to a file of another name.
import { createHash } from "node:crypto";
import { rm } from "node:fs/promises";
import { z } from "zod";
import { WirecallError } from "../../core/errors.ts";
import { homePath } from "../../core/home.ts";
import type { RequestSpec } from "../../core/settings.ts";
import { readStored, writeStored } from "../../core/stored.ts";
import { requestSettingsShape } from "../../core/workspace/shapes.ts";
import { credentialsOf } from "../../core/workspace/variables/credentials.ts";
import { tabRequestShape } from "../request.ts";
import type { Sealer } from "../sealed.ts";

const VERSION = 1;

export const idShape = z.string().regex(/^\w+$/);
/** The rest of a tab is the page's own. */
export const tabShape = z.looseObject({ id: idShape, kind: z.enum(["request", "page"]) });
export type StoredTab = z.infer<typeof tabShape>;

/** What a page knows of a tab's file. `id` names the file, and may differ from the tab's. */
export const heldShape = z.object({ id: idShape, revision: z.string() });
export type Held = z.infer<typeof heldShape>;

/** `left` are the settings that stayed behind with the tab's earlier servers. */
const requestTabShape = tabRequestShape.and(
  z.object({ left: z.array(z.object({ settings: requestSettingsShape })).optional() }),
);

export const tabIdOf = (name: string): string | undefined => /^tab-(\w+)\.json$/.exec(name)?.[1];
const pathOf = (id: string): string => homePath("drafts", `tab-${id}.json`);
const digest = (data: unknown): string =>
  createHash("sha256").update(JSON.stringify(data)).digest("hex").slice(0, 16);

/** Of what the user has entered. A change of pane or title in one page is no concern of another. */
function revisionOf({ tab, stamp }: Record<string, unknown>): string {
  const { spec, data } = (tab ?? {}) as Record<string, unknown>;
  return digest([spec, data, stamp]);
}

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

export async function readTab(sealer: Sealer, id: string): Promise<{ tab: StoredTab; held: Held }> {
  const stored = (await readStored(pathOf(id), VERSION)) ?? {};
  const tab = tabShape.safeParse(stored.tab).data;
  const held = { id, revision: revisionOf(stored) };
  if (tab?.id === id && tab.kind === "page") return { tab, held };
  if (tab?.id === id && requestTabShape.safeParse(tab).success) {
    const stamp = typeof stored.stamp === "string" ? stored.stamp : undefined;
    const { settings, lost } = await sealer.unseal(id, settingsOf(tab), stamp);
    return {
      tab: { ...withSettings(tab, settings), ...(lost && { lostCredentials: true }) },
      held,
    };
  }
  throw new WirecallError("file", `${pathOf(id)} does not hold a tab.`, {
    fix: "Repair the file, or delete it.",
  });
}

/** "seen" is a file that `page` wrote last, or that still holds what it knows. */
export async function standingOf(
  { id, revision }: Partial<Held> & { id: string },
  page: string | undefined,
): Promise<"seen" | "changed" | "gone"> {
  try {
    const stored = await readStored(pathOf(id), VERSION);
    if (stored === undefined) return "gone";
    return stored.page === page || revisionOf(stored) === revision ? "seen" : "changed";
  } catch {
    // What cannot be read is not overwritten either.
    return "changed";
  }
}

/** What its workspace file spells out is on disk anyway, and must go on matching that file. */
async function writeTab(sealer: Sealer, tab: StoredTab, page: string | undefined): Promise<Held> {
  const sealed =
    tab.kind === "page"
      ? undefined
      : sealer.seal(tab.id, settingsOf(tab), credentialsOf(tab.saved ?? {}));
  const stored = {
    tab: sealed ? withSettings(tab, sealed.masked) : tab,
    stamp: sealed?.stamp,
    page,
  };
  await writeStored(pathOf(tab.id), VERSION, stored);
  await sealed?.stored;
  return { id: tab.id, revision: revisionOf(stored) };
}

/** A tab that `isEdited` holds something that its page alone has. Any other gives way to an edit. */
export async function keepTab(
  sealer: Sealer,
  tab: StoredTab,
  { page, held, isEdited }: { page?: string; held?: Held; isEdited: boolean },
): Promise<Held> {
  const { id } = held ?? tab;
  const standing = await standingOf({ id, ...held }, page);
  if (standing === "changed" && held && !isEdited) return held;
  const isOwn = standing === "seen" || (standing === "gone" && !held);
  // The same each time, so that a write which is tried again makes no second copy.
  return writeTab(sealer, { ...tab, id: isOwn ? id : digest([id, page]) }, page);
}

export async function dropTab(
  sealer: Sealer,
  held: Partial<Held> & { id: string },
  page: string | undefined,
): Promise<void> {
  if ((await standingOf(held, page)) === "changed") return;
  await rm(pathOf(held.id), { force: true });
  await sealer.drop(held.id);
}
