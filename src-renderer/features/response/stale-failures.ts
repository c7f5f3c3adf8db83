// A call that failed before the server answered is shown only for as long as its cause lasts.
import type { ErrorCode, ErrorReport } from "#main/core/errors.ts";
import type { RequestSpec } from "#main/core/settings.ts";
import { currentRequest, onTabClosed, type RequestTab, tabs } from "../../shell/tabs.ts";
import { calls, dropFailure, failureOf } from "../../state/calls.ts";
import { activeSchema } from "../../state/schema.ts";
import { activeScope } from "../../state/scope.ts";

type Setting = keyof RequestSpec;

interface Seen {
  failure: ErrorReport;
  cause: string;
  hadNoSchema?: boolean;
}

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

const SHARED_WITH_SCHEMA: ErrorCode[] = ["schema", "file", "passphrase", "trust"];

function causeOf({ code }: ErrorReport, { spec, origin }: RequestTab): string {
  const settingsIn = (settings: RequestSpec): unknown =>
    CAUSES[code]?.map((name) => settings[name]) ?? settings;
  const { inherited, variables, problem } = activeScope.getState();
  const scope = origin && [origin.environment, settingsIn(inherited), variables, problem];
  return JSON.stringify([settingsIn(spec), scope]);
}

export function dropStaleFailures(): void {
  const seen = new Map<string, Seen>();

  function look(): void {
    const tab = currentRequest();
    const failure = tab && failureOf(tab.id);
    if (!tab || !failure || (tab.origin && !activeScope.getState().ready)) return;
    const cause = causeOf(failure, tab);
    const known = seen.get(tab.id);
    const before: Seen = known?.failure === failure ? known : { failure, cause };
    const { status, summary } = activeSchema.getState();
    seen.set(tab.id, { ...before, hadNoSchema: before.hadNoSchema || status === "failed" });
    // A file was repaired on disk, or a passphrase given, and the schema loads again.
    const loadsAgain = before.hadNoSchema && status === "ready" && !summary?.offline;
    if (before.cause !== cause || (loadsAgain && SHARED_WITH_SCHEMA.includes(failure.code)))
      dropFailure(tab.id);
  }

  // After the change is whole: the scope follows the tabs.
  for (const store of [tabs, calls, activeScope, activeSchema])
    store.subscribe(() => queueMicrotask(look));
  onTabClosed((id) => seen.delete(id));
}
