import Settings from "@lucide/svelte/icons/settings";
import type { Feature } from "../../shell/feature.ts";
import { openPage } from "../../shell/tabs.ts";
import { loadPreferences } from "../../state/preferences.ts";

export const feature: Feature = {
  rail: [
    {
      id: "settings",
      title: "Settings",
      icon: Settings,
      command: "view.settings",
      order: 90,
      atBottom: true,
    },
  ],
  pages: [{ id: "settings", icon: Settings, load: () => import("./SettingsPage.svelte") }],
  commands: [{ id: "view.settings", run: () => openPage({ page: "settings", title: "Settings" }) }],
  start: loadPreferences,
};
