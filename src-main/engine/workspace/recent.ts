// Which workspaces the user has had open, and the environment chosen in each.
import { z } from "zod";
import { homePath } from "../../core/home.ts";
import { readStored, writeStored } from "../../core/stored.ts";

const VERSION = 1;
const MOST_RECENT = 12;

const recentShape = z.object({
  open: z.string().optional().catch(undefined),
  recent: z.array(z.object({ root: z.string(), environment: z.string().optional() })).catch([]),
});

export type Recent = z.infer<typeof recentShape>;

const path = (): string => homePath("workspaces.json");

export async function readRecent(): Promise<Recent> {
  return recentShape.parse((await readStored(path(), VERSION)) ?? {});
}

export async function changeRecent(change: (recent: Recent) => Recent): Promise<Recent> {
  const { open, recent } = change(await readRecent());
  const kept = { open, recent: recent.slice(0, MOST_RECENT) };
  await writeStored(path(), VERSION, kept);
  return kept;
}

export function markOpen(root: string): Promise<Recent> {
  return changeRecent(({ recent }) => ({
    open: root,
    recent: [
      recent.find((item) => item.root === root) ?? { root },
      ...recent.filter((item) => item.root !== root),
    ],
  }));
}
