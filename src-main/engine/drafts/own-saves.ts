// A kill between a save and the next write of the tab's draft would leave the draft standing on the
// file's old revision, and so in conflict with its own save. A save therefore notes its result first.
import { createHash } from "node:crypto";
import { readFile, rm } from "node:fs/promises";
import { z } from "zod";
import { homePath } from "../../core/home.ts";
import type { RequestSpec } from "../../core/settings.ts";
import { writeStored } from "../../core/stored.ts";
import { canonicalJson } from "../../core/workspace/tidy.ts";
import { mapCredentials, MASK } from "../../core/workspace/variables/credentials.ts";
import { tabRequestShape } from "../request.ts";
import type { StoredTab } from "./tab-files.ts";

const VERSION = 1;

const noteShape = z.object({
  version: z.literal(VERSION),
  /** The revisions of the workspace's file. */
  from: z.string().nullable(),
  to: z.string(),
  /** Tells whether the tab has been edited since. None where the file will lack a credential. */
  sent: z.string().optional(),
});

const pathOf = (draft: string): string => homePath("drafts", `saving-${draft}.json`);
const digestOf = (spec: RequestSpec): string =>
  createHash("sha256")
    .update(canonicalJson(mapCredentials(spec, () => MASK)))
    .digest("hex");

/** A note that cannot be written does not stop the save. */
export async function noteSave(
  draft: string,
  { from, to, spec }: { from: string | null; to: string; spec?: RequestSpec },
): Promise<void> {
  const note = { from, to, sent: spec && digestOf(spec) };
  await writeStored(pathOf(draft), VERSION, note).catch(() => undefined);
}

export function forgetSave(draft: string): Promise<void> {
  return rm(pathOf(draft), { force: true }).catch(() => undefined);
}

/** The tab as it would be had it heard of its last save. */
export async function afterOwnSave(tab: StoredTab): Promise<StoredTab> {
  const note = await readFile(pathOf(tab.id), "utf8")
    .then((text) => noteShape.parse(JSON.parse(text)))
    .catch(() => undefined);
  const { spec, origin } = tabRequestShape.safeParse(tab).data ?? {};
  if (!note || !spec || origin?.file === undefined || tab.revision === note.to) return tab;
  if (note.from !== null && tab.revision !== note.from) return tab;
  const file = (await import("../workspace/on-disk.ts")).onDisk(origin.workspace, origin.file);
  if (file.type !== "saved" || file.revision !== note.to) return tab;
  const isAsSaved = note.sent === digestOf(tab.spec as RequestSpec);
  return {
    ...tab,
    saved: file.spec,
    revision: file.revision,
    spec: isAsSaved ? file.spec : tab.spec,
  };
}
