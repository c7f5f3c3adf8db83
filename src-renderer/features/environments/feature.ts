import Braces from "@lucide/svelte/icons/braces";
import Layers from "@lucide/svelte/icons/layers";
import { isWithin, parentOf, REQUESTS } from "#main/core/workspace/files/layout.ts";
import type { Feature } from "../../shell/feature.ts";
import { currentRequest, editsDefaults, openPage } from "../../shell/tabs.ts";
import { editFolderVariables, FOLDER_VARIABLES } from "../../state/folder-variables.ts";
import { followTargets, targetOf } from "../../state/targets.ts";
import { isOpen } from "../../state/workspace.ts";
import Switcher from "./Switcher.svelte";

function hasServer(): boolean {
  const tab = currentRequest();
  return tab !== undefined && !editsDefaults(tab) && targetOf(tab).server !== "";
}

function currentFolder(): string | undefined {
  const { file = "", folder = parentOf(file) } = currentRequest()?.origin ?? {};
  return isWithin(folder, REQUESTS) ? folder : undefined;
}

export const feature: Feature = {
  needsFullAccess: true,
  slots: [{ slot: "tab-bar", component: Switcher }],
  pages: [
    { id: "environments", icon: Layers, load: () => import("./EnvironmentsPage.svelte") },
    { id: FOLDER_VARIABLES, icon: Braces, load: () => import("./FolderPage.svelte") },
  ],
  commands: [
    {
      id: "environments.folder",
      title: "Variables of This Request's Folder",
      enabled: () => currentFolder() !== undefined,
      run: () => editFolderVariables(currentFolder() ?? ""),
    },
    {
      id: "environments.edit",
      title: "Environments and Variables",
      enabled: isOpen,
      run: () => openPage({ page: "environments", title: "Environments", data: undefined }),
    },
    {
      id: "environments.fromServer",
      title: "Make an Environment from This Server…",
      enabled: hasServer,
      inTabMenu: true,
      async run() {
        const { id = "" } = currentRequest() ?? {};
        await (await import("./from-server.ts")).environmentFromServer(id);
      },
    },
    {
      id: "environments.choose",
      title: "Choose Environment…",
      enabled: isOpen,
      run: () => document.querySelector<HTMLElement>("[data-environment]")?.click(),
    },
  ],
  start: followTargets,
  recover: { variable: async (detail) => (await import("./actions.ts")).askForSecret(detail) },
};
