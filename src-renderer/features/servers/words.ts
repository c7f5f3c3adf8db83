import type { ServerSettings } from "#main/core/workspace/server.ts";
import type { LeftBehind } from "../../shell/tabs.ts";

const NAMES: Record<keyof ServerSettings, string> = {
  auth: "auth",
  metadata: "metadata",
  tls: "TLS settings",
  proxy: "proxy",
  authority: "authority",
  protocol: "protocol",
  schema: "schema source",
};

const LIST = new Intl.ListFormat("en-GB");

/** Names the settings that do something, and passes over those that only switch one off. */
export function namesOf({ auth, metadata, tls, schema, ...rest }: ServerSettings): string[] {
  const does = {
    auth: auth && auth.type !== "none",
    metadata: metadata?.some(({ name, disabled }) => name && !disabled),
    tls: tls?.enabled !== undefined || Object.values(tls ?? {}).some(Boolean),
    ...rest,
    schema: Object.values(schema ?? {}).flat().length > 0,
  };
  return Object.entries(NAMES).flatMap(([key, name]) =>
    does[key as keyof typeof does] ? name : [],
  );
}

/** `Auth and TLS settings`, or empty when there is nothing to speak of. */
export function describeLeft({ settings, defaults }: LeftBehind): string {
  const own = namesOf(settings);
  const inherited = Object.entries(NAMES).flatMap(([key, name]) =>
    defaults?.settings.includes(key) && !own.includes(name) ? name : [],
  );
  const source = defaults?.environment ?? "the workspace";
  const parts = [
    own.length > 0 && LIST.format(own),
    defaults &&
      `${inherited.length > 0 ? `the ${LIST.format(inherited)}` : "the defaults"} from ${source}`,
  ];
  return parts
    .filter(Boolean)
    .join(", and ")
    .replace(/^./, (first) => first.toUpperCase());
}
