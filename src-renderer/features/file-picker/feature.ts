import type { Feature } from "../../shell/feature.ts";
import PickerSlot from "./PickerSlot.svelte";

export const feature: Feature = {
  needsFullAccess: true,
  slots: [{ slot: "overlay", component: PickerSlot }],
};
