import type { Feature } from "../../shell/feature.ts";
import type { RequestTab } from "../../shell/tabs.ts";
import { effectiveSettings } from "../../state/connection.ts";

function isSet(tab: RequestTab): boolean {
  const { deadline, compression, maxMessageBytes } = effectiveSettings(tab);
  return Boolean(deadline || maxMessageBytes) || (compression ?? "none") !== "none";
}

export const feature: Feature = {
  requestPanes: [
    {
      id: "options",
      title: "Options",
      order: 70,
      load: () => import("./OptionsPane.svelte"),
      isSet,
    },
  ],
};
