import Lightbulb from "@lucide/svelte/icons/lightbulb";
import { host } from "../../bridge/host.ts";
import type { Feature, RailEntry } from "../../shell/feature.ts";

const entry: RailEntry = {
  id: "examples",
  title: "Examples",
  icon: Lightbulb,
  order: 25,
  sidebar: () => import("./ExamplesSidebar.svelte"),
};

export const feature: Feature = { rail: host.fixed?.examples.length ? [entry] : [] };
