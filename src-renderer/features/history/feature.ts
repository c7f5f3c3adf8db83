import History from "@lucide/svelte/icons/history";
import type { Feature } from "../../shell/feature.ts";
import { showSidebar } from "../../shell/sidebar.ts";

export const feature: Feature = {
  needsFullAccess: true,
  rail: [
    {
      id: "history",
      title: "History",
      icon: History,
      order: 40,
      sidebar: () => import("./Sidebar.svelte"),
    },
  ],
  pages: [{ id: "history", icon: History, load: () => import("./EntryPage.svelte") }],
  commands: [{ id: "history.show", title: "Search History", run: () => showSidebar("history") }],
};
