import type { Feature } from "../../shell/feature.ts";
import { effectiveSettings } from "../../state/connection.ts";

export const feature: Feature = {
  requestPanes: [
    {
      id: "metadata",
      title: "Metadata",
      order: 30,
      load: () => import("./MetadataPane.svelte"),
      count: ({ spec }) =>
        spec.metadata?.filter(({ disabled, name }) => !disabled && name.trim()).length,
      isSet: (tab) =>
        effectiveSettings(tab).metadata?.some(({ disabled, name }) => !disabled && name.trim()) ??
        false,
    },
  ],
};
