import type { PickOptions } from "#main/engine/host.ts";
import { engine } from "./engine.ts";
import { host } from "./host.ts";

/** Tells the engine that the user chose these files, so that no workspace asks about them. */
export async function vouchFor(paths: string[]): Promise<void> {
  // If that cannot be stored, the worst is one more question.
  if (paths.length > 0) await engine.workspace.picked(paths).catch(() => {});
}

/** Asks for the files of a setting. Empty when the user cancels. */
export async function pickFiles(options: PickOptions): Promise<string[]> {
  const paths = await host.pickPaths(options);
  await vouchFor(paths);
  return paths;
}
