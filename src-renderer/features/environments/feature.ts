import Layers from "@lucide/svelte/icons/layers";
import type { Feature } from "../../shell/feature.ts";
import { openPage } from "../../shell/tabs.ts";
import { followTargets } from "../../state/targets.ts";
import { isOpen } from "../../state/workspace.ts";
import Switcher from "./Switcher.svelte";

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
      id: "environments.choose",
      title: "Choose Environment…",
      enabled: isOpen,
      run: () => document.querySelector<HTMLElement>("[data-environment]")?.click(),
    },
  ],
  start: followTargets,
  recover: { variable: async (error) => (await import("./actions.ts")).askForSecret(error) },
};
