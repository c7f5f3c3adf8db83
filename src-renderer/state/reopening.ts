// A past call on its way back into a tab.
import type { RequestSpec } from "#main/core/settings.ts";
import { hasOneServer, serverKey } from "#main/core/workspace/server.ts";
import { mapCredentials, maskedName } from "#main/core/workspace/variables/credentials.ts";
import { findVariables } from "#main/core/workspace/variables/template.ts";
import type { HistoryEntry } from "#main/engine/history/entry.ts";
import { rememberedFor } from "./servers.ts";

/** An entry of the first release does not list them. They have the name that suits their place. */
function guessStandIns({ spec, origin }: HistoryEntry["request"]): string[] {
  const names: string[] = [];
  if (origin?.file !== undefined || !hasOneServer(spec)) return names;
  mapCredentials(spec, (text, name) => {
    if (text === `{{${name}}}`) names.push(name);
    return text;
  });
  return names;
}

/**
 * History has a variable such as `{{token}}` in place of each credential that was typed. Left as it
 * is, it would send the workspace's `token` to that call's server. So it gives way to the
 * credential that is remembered for the server, or else to a name that stops the call.
 */
export function reopenedSpec({
  request,
  standIns = guessStandIns(request),
}: HistoryEntry): RequestSpec {
  const { spec, origin } = request;
  const remembered = new Map<string, string>();
  const server = hasOneServer(spec) ? serverKey(spec.address) : "";
  mapCredentials(rememberedFor(server, origin?.workspace), (text, name) => {
    remembered.set(name, text);
    return text;
  });
  const filled = mapCredentials(spec, (text, name) => {
    const isStandIn = standIns.some((standIn) => text === `{{${standIn}}}`);
    return (isStandIn && remembered.get(name)) || text;
  });
  const rename = (_: string, value: unknown): unknown =>
    typeof value === "string"
      ? findVariables(value)
          .filter(({ name }) => standIns.includes(name))
          .reduce((text, { name }) => text.replace(`{{${name}}}`, `{{${maskedName(name)}}}`), value)
      : value;
  return JSON.parse(JSON.stringify(filled), rename) as RequestSpec;
}
