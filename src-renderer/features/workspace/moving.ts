// Requests on their way in from other tools, and out as commands.
import type { Tool } from "#main/core/workspace/commands/tools.ts";
import { engine } from "../../bridge/engine.ts";
import { host } from "../../bridge/host.ts";
import { withRecovery } from "../../shell/recovery.ts";
import { showSidebar } from "../../shell/sidebar.ts";
import {
  activeRequest,
  findRequest,
  openRequest,
  requestOf,
  tabs,
  updateTab,
} from "../../shell/tabs.ts";
import { ask } from "../../ui/questions.ts";
import { showToast, writeClipboard } from "../../ui/toasts.ts";
import { showDialog } from "./dialogs.ts";
import { pickAndCreate } from "./opening.ts";
import { workspace } from "../../state/workspace.ts";

export async function importFrom(kind: "file" | "folder"): Promise<void> {
  const title = "Import from grpcui, Insomnia, Bruno, Kreya, Yaak or Postman";
  const [source] = await host.pickPaths({ title, kind });
  if (source === undefined) return;
  const choices = [{ id: "pick", label: "Choose a folder…" }];
  const text =
    "The requests become files in a workspace. Choose an existing one, or any folder to make one.";
  const into =
    workspace.getState().root ??
    ((await ask({ title: "Import into a workspace", text, choices })) && (await pickAndCreate()));
  if (into === undefined) return;
  const report = await engine.workspace.import({ source, into });
  showSidebar("workspace");
  await showDialog(() => import("./ImportReport.svelte"), { report });
}

/** A tab that holds a request already keeps it, and the command gets a new one. */
export async function pasteCommand(text: string, tabId: string): Promise<void> {
  const pasted = await engine.workspace.fromCommand({ text });
  if (!pasted) return showToast({ text: "That is not a whole grpcurl command.", tone: "warning" });
  const { spec, notes } = pasted;
  const { address: _, ...rest } = findRequest(tabId)?.spec ?? {};
  if (findRequest(tabId)?.saved || Object.keys(rest).length > 0)
    openRequest({ spec, origin: tabs.getState().origin });
  else updateTab(tabId, { spec, origin: tabs.getState().origin, left: undefined });
  const tone = notes.length > 0 ? "warning" : undefined;
  showToast({ text: ["Made a request from the command.", ...notes].join(" "), tone });
}

export async function copyAsCommand(
  tool: Tool,
  withSecrets = false,
  tab = activeRequest(),
): Promise<void> {
  if (!tab) return;
  const shell = navigator.userAgent.includes("Windows") ? "powershell" : "posix";
  const request = requestOf(tab);
  const { text, notes, hidesSecrets } = await withRecovery(() =>
    engine.workspace.toCommand({ request, tool, shell, withSecrets }),
  );
  await writeClipboard(text);
  const again = { label: "Copy with secrets", run: () => copyAsCommand(tool, true, tab) };
  showToast({
    text: [`Copied a ${tool} command${withSecrets ? ", with its secrets" : ""}.`, ...notes].join(
      " ",
    ),
    action: hidesSecrets && !withSecrets ? again : undefined,
  });
}
