import ListChecks from "@lucide/svelte/icons/list-checks";
import type { Feature } from "../../shell/feature.ts";
import { isOpen } from "../../state/workspace.ts";

export const feature: Feature = {
  needsFullAccess: true,
  pages: [{ id: "runner", icon: ListChecks, load: () => import("./RunPage.svelte") }],
  commands: [
    {
      id: "runner.all",
      title: "Run All Requests",
      enabled: isOpen,
      run: async () => (await import("./runs.ts")).startRun("", "all requests"),
    },
  ],
};
