import CircleHelp from "@lucide/svelte/icons/circle-question-mark";
import type { Feature } from "../../shell/feature.ts";
import { openPage } from "../../shell/tabs.ts";

const show = (data: string): string => openPage({ page: "help", title: "Help", data });

export const feature: Feature = {
  rail: [
    {
      id: "help",
      title: "Help",
      icon: CircleHelp,
      command: "help.shortcuts",
      order: 85,
      atBottom: true,
    },
  ],
  pages: [{ id: "help", icon: CircleHelp, load: () => import("./HelpPage.svelte") }],
  commands: [
    { id: "help.shortcuts", run: () => show("shortcuts") },
    { id: "help.manual", run: () => show("window.md") },
  ],
};
