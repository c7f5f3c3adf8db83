import type { Feature } from "../../shell/feature.ts";
import { callOf } from "../../state/calls.ts";
import { dropStaleFailures } from "./stale-failures.ts";

export const feature: Feature = {
  responsePanes: [
    { id: "messages", title: "Messages", order: 10, load: () => import("./MessagesPane.svelte") },
    {
      id: "headers",
      title: "Headers",
      order: 20,
      load: () => import("./HeadersPane.svelte"),
      count: ({ id }) => callOf(id)?.state?.headers?.length ?? 0,
    },
    {
      id: "trailers",
      title: "Trailers",
      order: 30,
      load: () => import("./TrailersPane.svelte"),
      count: ({ id }) => callOf(id)?.state?.trailers?.length ?? 0,
    },
  ],
  start: dropStaleFailures,
  isBusy: ({ id }) => callOf(id)?.running ?? false,
};
