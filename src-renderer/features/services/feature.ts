import Server from "@lucide/svelte/icons/server";
import type { Feature } from "../../shell/feature.ts";
import MethodField from "./MethodField.svelte";

export const feature: Feature = {
  rail: [
    {
      id: "services",
      title: "Services",
      icon: Server,
      order: 20,
      sidebar: () => import("./Services.svelte"),
    },
  ],
  slots: [{ slot: "method", component: MethodField }],
};
