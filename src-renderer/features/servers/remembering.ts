// Watches the tabs and their calls for what is to be remembered of a server.
import { tabs } from "../../shell/tabs.ts";
import { calls } from "../../state/calls.ts";
import { activeSchema } from "../../state/schema.ts";
import { noteAnswer, rememberChanges, writeServers } from "../../state/servers.ts";

export function rememberServers(): void {
  tabs.subscribe(({ list }, before) => {
    if (list === before.list) return;
    for (const tab of list) {
      const old = before.list.find(({ id }) => id === tab.id);
      if (tab.kind !== "request" || old?.kind !== "request" || old.spec === tab.spec) continue;
      if (old.spec.address === tab.spec.address) rememberChanges(tab, old.spec);
    }
  });
  calls.subscribe((now, before) => {
    for (const [tabId, call] of Object.entries(now)) {
      const [has, had] = [call, before[tabId]].map(
        (one) => Boolean(one?.state?.headers) || one?.state?.outcome?.type === "status",
      );
      if (call && has && !had) noteAnswer(call.request);
    }
  });
  // A schema that comes from the cache, as for a server that was just forgotten, is no answer.
  const seen = new Set<number>();
  activeSchema.subscribe(({ status, summary, revision, request }) => {
    if (status !== "ready" || !summary?.reflection || summary.offline || seen.has(revision)) return;
    seen.add(revision);
    noteAnswer(request);
  });
  addEventListener("beforeunload", writeServers);
}
