import type { Feature } from "../../shell/feature.ts";
import { restoreTabs } from "./drafts.ts";

export const feature: Feature = { needsFullAccess: true, start: restoreTabs };
