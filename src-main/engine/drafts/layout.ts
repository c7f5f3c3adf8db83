// The order of the tabs, and the one in front. Of several pages, the last to change it wins.
import { readFile, rename } from "node:fs/promises";
import { z } from "zod";
import { WirecallError } from "../../core/errors.ts";
import { fileError } from "../../core/files.ts";
import { homePath } from "../../core/home.ts";
import { readStored, writeStored } from "../../core/stored.ts";
import { idShape } from "./tab-files.ts";

const VERSION = 1;

export const layoutShape = z.object({ order: z.array(idShape), activeId: idShape.optional() });
export type Layout = z.infer<typeof layoutShape>;

const path = (): string => homePath("drafts", "layout.json");

async function isNewer(): Promise<boolean> {
  const text = await readFile(path(), "utf8").catch(() => "");
  return Number(/"version":\s*(\d+)/.exec(text)?.[1]) > VERSION;
}

/** Throws for a newer one, which stays. A damaged one is set aside first. */
export async function readLayout(): Promise<Layout | undefined> {
  try {
    const stored = await readStored(path(), VERSION);
    return stored && layoutShape.parse(stored);
  } catch (cause) {
    if (await isNewer()) throw cause;
    const aside = homePath("drafts", `layout.damaged-${Date.now()}.json`);
    await rename(path(), aside).catch((error: unknown) => {
      throw fileError(error, "set aside", path());
    });
    throw new WirecallError("file", `${path()} is damaged, so the tabs have lost their order.`, {
      fix: `No tab is lost. The file has been set aside as ${aside}.`,
      cause,
    });
  }
}

export async function writeLayout(layout: Layout): Promise<void> {
  const isFree = await readLayout().then(
    () => true,
    async () => !(await isNewer()),
  );
  if (isFree) await writeStored(path(), VERSION, layout);
}
