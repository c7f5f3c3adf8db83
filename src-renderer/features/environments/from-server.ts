import { stemOf } from "#main/core/workspace/files/layout.ts";
import { ENVIRONMENT_SETTINGS } from "#main/core/workspace/server.ts";
import { engine } from "../../bridge/engine.ts";
import { showSidebar, sidebar } from "../../shell/sidebar.ts";
import { findRequest, openPage, requestOf, type RequestTab, updateTab } from "../../shell/tabs.ts";
import { originAt } from "../../state/file-tabs.ts";
import { findServer } from "../../state/servers.ts";
import { targetOf } from "../../state/targets.ts";
import { workspace } from "../../state/workspace.ts";
import { ask } from "../../ui/questions.ts";
import { showToast } from "../../ui/toasts.ts";
import { chooseEnvironment, openWorkspace, pickAndCreate } from "../workspace/opening.ts";
import { detectedFor, NO_KEYCHAIN } from "../workspace/saving.ts";

/** Resolves once there is a name, and a workspace to keep it in. */
async function askName(tab: RequestTab): Promise<string | undefined> {
  const { server } = targetOf(tab);
  const isOpen = workspace.getState().root !== undefined;
  const needsFolder = !isOpen && !tab.origin;
  const where = " It is kept in a workspace: any folder, which you can keep in git.";
  const answer = await ask({
    title: "Make an environment from this server",
    text: `It gets the address, TLS, schema, auth and metadata that this tab has for ${server}.${needsFolder ? where : ""}`,
    input: { label: "Name", value: findServer(server)?.name ?? server.replace(/:.*/, "") },
    choices: [{ id: "make", label: needsFolder ? "Choose a folder…" : "Create" }],
  });
  const name = answer?.value.trim();
  if (!name || isOpen) return name || undefined;
  const { id: shown } = sidebar.getState();
  await (tab.origin ? openWorkspace(tab.origin.workspace) : pickAndCreate());
  // The methods to save next are in the sidebar that was showing.
  showSidebar(shown);
  return name;
}

/** Writes a tab's server into a new environment, chooses that, and shows it. */
export async function environmentFromServer(tabId: string): Promise<void> {
  const before = findRequest(tabId);
  const name = before && (await askName(before));
  const [tab, { root }] = [findRequest(tabId), workspace.getState()];
  if (name === undefined || !tab || root === undefined) return;
  const making = { root, name, request: requestOf(tab), detected: detectedFor(tab) };
  const { path, secretsIn } = await engine.workspace.environmentFromServer(making);
  await chooseEnvironment(stemOf(path));
  // A draft now inherits all that, and so follows a switch to another environment.
  if (!tab.origin?.file) {
    const moved: readonly string[] = ENVIRONMENT_SETTINGS;
    const kept = Object.entries(tab.spec).filter(([setting]) => !moved.includes(setting));
    updateTab(tabId, { spec: Object.fromEntries(kept), origin: originAt(), left: undefined });
  }
  openPage({ page: "environments", title: "Environments", data: path });
  if (secretsIn === "memory") showToast({ text: NO_KEYCHAIN, tone: "warning" });
}
