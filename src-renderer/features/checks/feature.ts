import type { Feature } from "../../shell/feature.ts";
import { callOf, calls } from "../../state/calls.ts";
import { refreshScope } from "../../state/scope.ts";
import FailureNotice from "./FailureNotice.svelte";

export const feature: Feature = {
  needsFullAccess: true,
  requestPanes: [
    {
      id: "checks",
      title: "Checks",
      order: 50,
      load: () => import("./ChecksPane.svelte"),
      count: ({ spec }) =>
        (spec.expect?.length ?? 0) +
          Object.keys(spec.capture ?? {}).length +
          (spec.snapshot ? 1 : 0) || undefined,
      isSet: ({ spec }) => Boolean(spec.needs?.length || spec.data),
    },
  ],
  responsePanes: [
    {
      id: "checks",
      title: "Checks",
      order: 50,
      load: () => import("./ResultsPane.svelte"),
      shown: ({ id, spec }) =>
        !!(callOf(id)?.state?.review ?? (spec.expect?.length || spec.capture || spec.snapshot)),
    },
  ],
  slots: [{ slot: "response-notice", component: FailureNotice }],
  start() {
    calls.subscribe((now, before) => {
      // A call's needs have captured by the time that it begins, and it has once it is reviewed.
      const mayHaveCaptured = Object.entries(now).some(
        ([id, call]) =>
          call !== before[id] &&
          (call?.state?.review ??
            (call?.request.origin && call.state?.id !== before[id]?.state?.id && call.state)),
      );
      if (mayHaveCaptured) refreshScope();
    });
  },
};
