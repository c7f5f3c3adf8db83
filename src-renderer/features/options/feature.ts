import type { Feature } from "../../shell/feature.ts";

export const feature: Feature = {
  requestPanes: [
    { id: "options", title: "Options", order: 70, load: () => import("./OptionsPane.svelte") },
  ],
};
