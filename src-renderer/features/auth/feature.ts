import type { Feature } from "../../shell/feature.ts";
import { effectiveSettings } from "../../state/connection.ts";
import ExposureNotice from "./ExposureNotice.svelte";

export const feature: Feature = {
  needsFullAccess: true,
  requestPanes: [
    {
      id: "auth",
      title: "Auth",
      order: 40,
      load: () => import("./AuthPane.svelte"),
      isSet: (tab) => (effectiveSettings(tab).auth?.type ?? "none") !== "none",
    },
  ],
  slots: [{ slot: "request-notice", component: ExposureNotice }],
};
