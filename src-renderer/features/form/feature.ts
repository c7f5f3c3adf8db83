import type { Feature } from "../../shell/feature.ts";

export const feature: Feature = {
  requestPanes: [
    {
      id: "form",
      title: "Form",
      order: 20,
      load: () => import("./FormPane.svelte"),
      shown: ({ spec }) => spec.bodyFormat !== "raw",
    },
  ],
};
