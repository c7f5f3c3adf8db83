// Opens, follows and closes the workspace.
import { toReport } from "#main/core/errors.ts";
import type { Recent } from "#main/engine/workspace/recent.ts";
import type { WorkspaceView } from "#main/engine/workspace/watch.ts";
import { engine, keepOpen, onRestart } from "../../bridge/engine.ts";
import { host } from "../../bridge/host.ts";
import { showSidebar } from "../../shell/sidebar.ts";
import { ask } from "../../ui/questions.ts";
import { showError, showToast } from "../../ui/toasts.ts";
import {
  followMoves,
  leaveWorkspace,
  openFile,
  placeTabs,
  syncTabs,
} from "../../state/file-tabs.ts";
import { refreshScope } from "../../state/scope.ts";
import { folderName, workspace } from "../../state/workspace.ts";

type Known = Recent & { demo: string };

let watching: AbortController | undefined;
/** The user's choice. It outlasts a checkout of a branch that lacks the environment. */
let chosen: string | undefined;
let demoRoot: string | undefined;

function showView({ entries, ...view }: WorkspaceView): void {
  const { environment: before, entries: listed, view: last } = workspace.getState();
  // This view may have been read just before the chosen environment was made.
  const isNew = last?.environments.every(({ name }) => name !== before);
  const environment = view.environments.find(({ name }) => name === chosen)?.name;
  workspace.setState({ view, environment, ...(entries && { entries }) });
  if (environment !== before) placeTabs();
  if (before !== undefined && environment === undefined && !isNew) {
    showToast({ text: `The environment ${before} is no longer on disk, so none is in use.` });
  }
  refreshScope();
  void followMoves(listed, entries ?? listed).finally(syncTabs);
}

function show({ open: root, recent, demo }: Known): void {
  const before = workspace.getState().root;
  demoRoot = demo;
  workspace.setState({ recent: recent.map((item) => item.root) });
  if (root === before) return;
  watching?.abort();
  chosen = recent.find((item) => item.root === root)?.environment;
  workspace.setState({ root, environment: chosen, view: undefined, entries: [] });
  placeTabs();
  if (before !== undefined) leaveWorkspace(before);
  if (root === undefined) return;
  const { signal } = (watching = new AbortController());
  keepOpen(() => engine.workspace.watch({ root }, { signal, onUpdate: showView })).catch(showError);
}

/** The demo's server lives in the engine, and gets another port each time that it starts. */
async function serveDemo(): Promise<string> {
  return engine.workspace.prepareDemo({ address: await engine.app.startDemo() });
}

onRestart(
  () => void (demoRoot !== undefined && workspace.getState().root === demoRoot && serveDemo()),
);

export async function openWorkspace(path: string): Promise<void> {
  if (path === demoRoot) await serveDemo();
  show(await engine.workspace.open({ path }));
  showSidebar("workspace");
}

/** Takes a workspace's folder, or one of its files, which then gets a tab. */
export async function openPath(path: string): Promise<void> {
  await openWorkspace(path);
  const file = await engine.workspace.fileAt({ path });
  if (file !== undefined) await openFile(file);
}

/** Opens again what was open at the last quit. */
export async function resume(known: Known): Promise<void> {
  show({ ...known, open: undefined });
  if (known.open === undefined) return;
  await openWorkspace(known.open).catch(async (error: unknown) => {
    // It stays on the recent list, and is not tried again at every start.
    await closeWorkspace();
    throw error;
  });
}

export async function openDemo(): Promise<void> {
  await openWorkspace(await serveDemo());
}

export async function openRecent(root: string): Promise<void> {
  try {
    await openWorkspace(root);
  } catch (error) {
    const answer = await ask({
      title: `${folderName(root)} cannot be opened`,
      text: toReport(error).message,
      choices: [{ id: "forget", label: "Remove from the list" }],
    });
    if (answer) show(await engine.workspace.forget({ root }));
  }
}

export async function closeWorkspace(): Promise<void> {
  show(await engine.workspace.close());
}

/** Resolves to the new workspace's folder, or to undefined when the user cancels. */
export async function pickAndCreate(
  title = "Choose a folder for the workspace",
): Promise<string | undefined> {
  const [path] = await host.pickPaths({ title, kind: "folder" });
  if (path === undefined) return undefined;
  const root = await engine.workspace.create({ path });
  await openWorkspace(root);
  return root;
}

export async function pickAndOpen(): Promise<void> {
  const [path] = await host.pickPaths({ title: "Open a workspace", kind: "folder" });
  if (path === undefined) return;
  try {
    await openWorkspace(path);
  } catch (error) {
    const { code, place } = toReport(error);
    if (code !== "workspace" || place) throw error;
    const answer = await ask({
      title: `${folderName(path)} is not a workspace`,
      text: "Make it one? That adds a wirecall.yaml, and a .gitignore if it has none.",
      choices: [{ id: "create", label: "Create workspace" }],
    });
    if (answer) await openWorkspace(await engine.workspace.create({ path }));
  }
}

export async function chooseEnvironment(environment: string | undefined): Promise<void> {
  const { root } = workspace.getState();
  if (root === undefined) return;
  chosen = environment;
  workspace.setState({ environment });
  placeTabs();
  await engine.workspace.chooseEnvironment({ root, environment });
}
