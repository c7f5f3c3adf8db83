import { host } from "../../bridge/host.ts";
import type { Feature } from "../../shell/feature.ts";
import { startDemo } from "./demo.ts";
import Welcome from "./Welcome.svelte";

export const feature: Feature = {
  slots: [{ slot: "welcome", component: Welcome }],
  commands: [{ id: "demo.start", run: startDemo, enabled: () => !host.restricted }],
};
