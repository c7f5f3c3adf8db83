// A call that failed before the server answered is shown only for as long as its cause lasts.
import type { ErrorCode, ErrorReport } from "#main/core/errors.ts";
import type { RequestSpec } from "#main/core/settings.ts";
import { currentRequest, onTabClosed, type RequestTab, tabs } from "../../shell/tabs.ts";
import { calls, dropFailure, failureOf } from "../../state/calls.ts";
import { activeScope } from "../../state/scope.ts";

type Setting = keyof RequestSpec;

const ROUTE: Setting[] = ["address", "protocol", "tls", "authority", "proxy", "connectTimeout"];

/** The settings that can cure an error. For any other error, each of them might. */
const CAUSES: Partial<Record<ErrorCode, Setting[]>> = {
  address: ROUTE,
  connection: [...ROUTE, "auth"],
  passphrase: ["tls", "auth"],
  auth: [...ROUTE, "auth"],
  metadata: ["metadata", "auth"],
  body: ["method", "body", "bodyFormat", "schema"],
  schema: [...ROUTE, "auth", "metadata", "schema", "method", "bodyFormat"],
};

function causeOf({ code }: ErrorReport, { spec, origin }: RequestTab): string {
  const settingsIn = (settings: RequestSpec): unknown =>
    CAUSES[code]?.map((name) => settings[name]) ?? settings;
  const { inherited, variables, problem } = activeScope.getState();
  const scope = origin && [origin.environment, settingsIn(inherited), variables, problem];
  return JSON.stringify([settingsIn(spec), scope]);
}

export function dropStaleFailures(): void {
  const seen = new Map<string, { failure: ErrorReport; cause: string }>();

  function look(): void {
    const tab = currentRequest();
    const failure = tab && failureOf(tab.id);
    if (!tab || !failure || (tab.origin && !activeScope.getState().ready)) return;
    const [before, cause] = [seen.get(tab.id), causeOf(failure, tab)];
    if (before?.failure !== failure) seen.set(tab.id, { failure, cause });
    else if (before.cause !== cause) dropFailure(tab.id);
  }

  // After the change is whole: the scope follows the tabs.
  for (const store of [tabs, calls, activeScope]) store.subscribe(() => queueMicrotask(look));
  onTabClosed((id) => seen.delete(id));
}
