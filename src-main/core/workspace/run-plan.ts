import { toReport, WirecallError } from "../errors.ts";
import { environmentShape } from "./files/formats.ts";
import { FOLDER_FILE, isWithin, isYaml, parentOf, REQUESTS, ROOT_FILE } from "./files/layout.ts";
import { loadFile } from "./files/store.ts";
import { type Entry, readTree } from "./files/tree.ts";
import { listEnvironments } from "./files/workspace.ts";
import { readScope } from "./scope.ts";

function brokenEnvironments(root: string): Entry[] {
  return [...listEnvironments(root)].flatMap(([name, path]): Entry[] => {
    try {
      loadFile(root, path, environmentShape);
      return [];
    } catch (error) {
      return [{ kind: "request", path, name, problem: toReport(error) }];
    }
  });
}

async function entriesAt(root: string, path: string): Promise<Entry[]> {
  if (path === "" || path === ROOT_FILE) {
    return [...brokenEnvironments(root), ...(await entriesAt(root, REQUESTS))];
  }
  if (!isWithin(path, REQUESTS)) {
    throw new WirecallError("usage", `${path} is not a request or a folder of requests.`, {
      fix: `Name the workspace, or something in its ${REQUESTS} folder.`,
    });
  }
  if (path.endsWith(`/${FOLDER_FILE}`)) return entriesAt(root, parentOf(path));
  const entries = await readTree(root, isYaml(path) ? parentOf(path) : path, { outline: true });
  return entries.filter(
    (entry) => isWithin(entry.path, path) && (entry.kind === "request" || entry.problem),
  );
}

/**
 * What running `path` comes to, in order: the requests, and whatever cannot be read. An empty path
 * is the whole workspace. A run of nothing would pass unnoticed, so it is refused.
 */
export async function planRun(root: string, path: string, environment?: string): Promise<Entry[]> {
  readScope({ root, environment });
  const entries = await entriesAt(root, path);
  if (entries.length > 0) return entries;
  throw new WirecallError("not-found", `There is no request to run in ${path || root}.`, {
    fix: `A request is a .yaml file in the workspace's ${REQUESTS} folder.`,
  });
}
