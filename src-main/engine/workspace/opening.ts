import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { detailOf } from "../../core/errors.ts";
import { homePath } from "../../core/home.ts";
import { packagePath } from "../../core/resources.ts";
import { noteChosenVariable } from "../../core/workspace/binding-store.ts";
import { realPath } from "../../core/workspace/files/find.ts";
import { rootShape } from "../../core/workspace/files/formats.ts";
import { isYaml, ROOT_FILE } from "../../core/workspace/files/layout.ts";
import { requireFile, updateFile } from "../../core/workspace/files/store.ts";
import { createWorkspace, requireWorkspace } from "../../core/workspace/files/workspace.ts";
import { relativePath } from "../../core/workspace/paths.ts";
import type { InTurn } from "../../core/in-turn.ts";
import { type Invocation, operation } from "../operation.ts";
import { changeRecent, markOpen, type Recent, readRecent } from "./recent.ts";
import { watchWorkspace, type WorkspaceView } from "./watch.ts";

const aPath = z.object({ path: z.string() });
const aWorkspace = z.object({ root: z.string() });

const demoRoot = (): string => realPath(homePath("demo-workspace"));
const withDemo = (recent: Recent): Recent & { demo: string } => ({ ...recent, demo: demoRoot() });

/** A broken wirecall.yaml opens, marked. One in a newer format does not. */
function refuseNewer(root: string): void {
  try {
    requireFile(root, ROOT_FILE, rootShape);
  } catch (error) {
    if (detailOf(error, "workspace")?.version) throw error;
  }
}

/** File by file, because `cp` cannot read from Electron's archive. */
async function copyFolder(from: string, to: string): Promise<void> {
  await mkdir(to, { recursive: true });
  for (const entry of await readdir(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory()) await copyFolder(source, target);
    else await writeFile(target, await readFile(source));
  }
}

/** The user's own copy of the demo workspace, pointed at the running demo server. */
async function prepareDemo(address: string): Promise<string> {
  const root = demoRoot();
  if (!existsSync(join(root, ROOT_FILE)))
    await copyFolder(packagePath("resources/demo-workspace"), root);
  const host = address.replace(/^\w+:\/\//, "");
  await updateFile(root, ROOT_FILE, rootShape, (data) => ({
    ...data,
    variables: { ...data.variables, host },
  }));
  // The demo has another port at each start, which is no move to ask the user about.
  await noteChosenVariable(root, ROOT_FILE, "host", host);
  return root;
}

export function createOperations(turn: InTurn) {
  const change = (edit: (recent: Recent) => Recent): Promise<Recent & { demo: string }> =>
    turn(() => changeRecent(edit)).then(withDemo);
  return {
    recent: operation(z.void(), () => turn(readRecent).then(withDemo)),
    /** Opens the workspace that a path lies in. It only reads files. */
    open: operation(aPath, ({ path }) => {
      const root = requireWorkspace(path);
      refuseNewer(root);
      return turn(() => markOpen(root)).then(withDemo);
    }),
    /** A YAML file's path within its workspace. */
    fileAt: operation(aPath, ({ path }) =>
      isYaml(path) ? relativePath(requireWorkspace(path), realPath(path)) : undefined,
    ),
    /** Makes a folder a workspace, and gives its real path. */
    create: operation(aPath, ({ path }) => turn(() => createWorkspace(path))),
    prepareDemo: operation(z.object({ address: z.string() }), ({ address }) =>
      turn(() => prepareDemo(address)),
    ),
    close: operation(z.void(), () => change(({ recent }) => ({ recent }))),
    forget: operation(aWorkspace, ({ root }) =>
      change(({ open, recent }) => ({
        open: open === root ? undefined : open,
        recent: recent.filter((item) => item.root !== root),
      })),
    ),
    chooseEnvironment: operation(
      aWorkspace.extend({ environment: z.string().optional() }),
      (chosen) =>
        change(({ open, recent }) => ({
          open,
          recent: recent.map((item) => (item.root === chosen.root ? chosen : item)),
        })),
    ),
    watch: operation(aWorkspace, ({ root }, invocation: Invocation<WorkspaceView>) =>
      watchWorkspace(root, invocation),
    ),
  };
}
