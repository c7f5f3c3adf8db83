import Layers from "@lucide/svelte/icons/layers";
import type { Feature } from "../../shell/feature.ts";
import { currentRequest, editsDefaults, openPage } from "../../shell/tabs.ts";
import { followTargets, targetOf } from "../../state/targets.ts";
import { isOpen } from "../../state/workspace.ts";
import Switcher from "./Switcher.svelte";

function hasServer(): boolean {
  const tab = currentRequest();
  return tab !== undefined && !editsDefaults(tab) && targetOf(tab).server !== "";
}

export const feature: Feature = {
  needsFullAccess: true,
  slots: [{ slot: "tab-bar", component: Switcher }],
  pages: [{ id: "environments", icon: Layers, load: () => import("./EnvironmentsPage.svelte") }],
  commands: [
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
