// What follows a request or folder to its new path: the `needs` that name it, and its snapshots.
import type { z } from "zod";
import { toReport, WirecallError } from "../../errors.ts";
import { folderShape, requestShape } from "../files/formats.ts";
import { FOLDER_FILE, REQUESTS } from "../files/layout.ts";
import { requestText } from "../files/request.ts";
import { loadFile, updateFile } from "../files/store.ts";
import { readTree } from "../files/tree.ts";
import { moveReplies } from "../replies/moving.ts";
import { describeReport } from "../run-result.ts";
import { movedNeeds, needName } from "./need-names.ts";

/** Gives a warning for each file that may name the old path, and cannot be changed. */
export async function followMove(root: string, from: string, to: string): Promise<string[]> {
  const warnings: string[] = [];
  if (from === to) return warnings;
  const warn = (what: string, error: unknown): void =>
    void warnings.push(`${what} ${describeReport(toReport(error)).join(" ")}`);
  await moveReplies(root, from, to).catch((error) => warn("A snapshot was not moved.", error));
  for (const { kind, path } of await readTree(root, REQUESTS, { outline: true })) {
    const file = kind === "folder" ? `${path}/${FOLDER_FILE}` : path;
    if (!requestText(root, file).replaceAll(/\\+/g, "/").includes(needName(from))) continue;
    const shape: z.ZodType<{ needs?: string[] }> = kind === "folder" ? folderShape : requestShape;
    try {
      const needs = loadFile(root, file, shape)?.data.needs ?? [];
      const moved = movedNeeds(needs, from, to);
      if (moved.some((need, at) => need !== needs[at]))
        await updateFile(root, file, shape, (data) => ({ ...data, needs: moved }));
    } catch (error) {
      if (!(error instanceof WirecallError)) throw error;
      warn(`${file} may still need ${needName(from)}.`, error);
    }
  }
  return warnings;
}
