// What a tab edits: a request, or the `defaults` of wirecall.yaml, an environment or a folder.
import { existsSync } from "node:fs";
import type { z } from "zod";
import type { RequestSpec } from "../../settings.ts";
import { tidySpec } from "../tidy.ts";
import {
  type EnvironmentFile,
  environmentShape,
  folderShape,
  requestShape,
  rootShape,
} from "./formats.ts";
import { environmentOf, holdsDefaults, parentOf, ROOT_FILE, stemOf } from "./layout.ts";
import { titleOf } from "./names.ts";
import { readRequest, type SavedRequest } from "./request.ts";
import { loadFile, locate, requireFile, updateFile } from "./store.ts";

/** The revision of a folder that has no folder.yaml yet. */
const NO_FILE = "none";

export function settingsShapeOf(path: string): z.ZodType<EnvironmentFile & { name?: string }> {
  if (path === ROOT_FILE) return rootShape;
  return environmentOf(path) === undefined ? folderShape : environmentShape;
}

export function readEditable(root: string, path: string): SavedRequest {
  if (!holdsDefaults(path)) return readRequest(root, path);
  const shape = settingsShapeOf(path);
  const optional = shape === folderShape && existsSync(locate(root, parentOf(path)));
  const loaded = (optional ? loadFile : requireFile)(root, path, shape);
  const owner =
    path === ROOT_FILE
      ? "Workspace"
      : (environmentOf(path) ?? loaded?.data.name ?? titleOf(stemOf(parentOf(path))));
  const { data = {}, revision = NO_FILE, warnings = [] } = loaded ?? {};
  return { name: `${owner} defaults`, spec: data.defaults ?? {}, revision, warnings };
}

/** Writes unless the file has left `revision`. Null stands for a file that has been deleted. */
export async function writeEditable(
  root: string,
  path: string,
  spec: RequestSpec,
  revision: string | null,
  announce?: (revision: string) => Promise<void>,
): Promise<void> {
  const expected = revision === NO_FILE ? null : revision;
  if (holdsDefaults(path)) {
    const defaults = Object.keys(tidySpec(spec)).length > 0 ? spec : undefined;
    await updateFile(
      root,
      path,
      settingsShapeOf(path),
      (data) => ({ ...data, defaults }),
      expected,
      announce,
    );
  } else {
    await updateFile(
      root,
      path,
      requestShape,
      ({ name, description }) => ({ name, description, ...spec }),
      expected,
      announce,
    );
  }
}
