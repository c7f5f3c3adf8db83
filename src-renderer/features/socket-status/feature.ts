import type { Feature } from "../../shell/feature.ts";
import LostNotice from "./LostNotice.svelte";

export const feature: Feature = { slots: [{ slot: "overlay", component: LostNotice }] };
