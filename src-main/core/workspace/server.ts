// Which server an address names, and which of a request's settings belong to that server.
// Pure, so that the window and the engine agree on both.
import { parseAddress } from "../connection/address.ts";
import type { RequestSpec } from "../settings.ts";
import { mergeLayers } from "./inherit.ts";
import { sameData } from "./tidy.ts";
import { credentialsOf, isLiteral, MASK } from "./variables/credentials.ts";

export const SERVER_SETTINGS = [
  "auth",
  "metadata",
  "tls",
  "proxy",
  "authority",
  "protocol",
  "schema",
] as const;

/** What a request says of its server and of the way there, all of which an environment can hold. */
export const ENVIRONMENT_SETTINGS = [
  "address",
  ...SERVER_SETTINGS,
  "connectTimeout",
  "keepalive",
  "userAgent",
] as const;

export type ServerSettings = Pick<RequestSpec, (typeof SERVER_SETTINGS)[number]>;

export function serverSettingsOf(spec: RequestSpec): ServerSettings {
  const names = SERVER_SETTINGS.filter((name) => spec[name] !== undefined);
  return Object.fromEntries(names.map((name) => [name, spec[name]]));
}

/** The request with these settings in place of all that it had for its server. */
export function withServerSettings(spec: RequestSpec, settings: ServerSettings): RequestSpec {
  const own: readonly string[] = SERVER_SETTINGS;
  const rest = Object.entries(spec).filter(([name]) => !own.includes(name));
  return { ...Object.fromEntries(rest), ...serverSettingsOf(settings) };
}

/** The later settings over the earlier. Metadata goes by name, and the others are taken whole. */
export function combineSettings(earlier: ServerSettings, later: ServerSettings): ServerSettings {
  const { metadata } = mergeLayers([{ settings: earlier }, { settings: later }]).settings;
  return serverSettingsOf({ ...earlier, ...later, metadata });
}

/** Equal for all spellings of one host, port and path. Empty for no address. */
export function serverKey(address = ""): string {
  // The dots of a masked secret would pass for an international host name.
  if (address.includes(MASK)) return address.trim();
  try {
    const { label, prefix } = parseAddress(address);
    return label + prefix;
  } catch {
    return address.trim();
  }
}

/**
 * The server behind an address that may hold variables. `filled` is the address with their values.
 * Where one is secret or unknown, the text and the environment stand for the server.
 */
export function destinationKey(address: string, filled: string, environment?: string): string {
  if (isLiteral(filled) && !filled.includes(MASK)) return serverKey(filled);
  return environment === undefined ? address.trim() : `${address.trim()} in ${environment}`;
}

/** True for a request that spells out its address, and so goes there in every environment. */
export function hasOneServer({ address = "" }: RequestSpec): boolean {
  return address.trim() !== "" && isLiteral(address);
}

export const holdsVariables = (value: unknown): boolean => !isLiteral(JSON.stringify(value) ?? "");

/**
 * Parts a tab's server settings for when its variables come to name another server. What a file
 * has, or a variable supplies, is meant for every environment and `follows`. The rest was entered
 * for one server, and `stays` with it.
 */
export function partSettings(
  spec: RequestSpec,
  saved: RequestSpec = {},
): { follows: ServerSettings; stays: ServerSettings } {
  const [follows, stays]: [Record<string, unknown>, Record<string, unknown>] = [{}, {}];
  const isSpelledOut = (setting: ServerSettings): boolean =>
    !holdsVariables(setting) || credentialsOf(setting).some(isLiteral);
  const { metadata = [], ...whole } = serverSettingsOf(spec);
  for (const [name, value] of Object.entries(whole)) {
    const before = saved[name as keyof ServerSettings];
    const isOff = name === "auth" && spec.auth?.type === "none";
    const staysBehind = !isOff && !sameData(value, before) && isSpelledOut({ [name]: value });
    follows[name] = staysBehind ? before : value;
    if (staysBehind) stays[name] = value;
  }
  const typed = metadata.filter(
    (entry) =>
      !entry.disabled &&
      !holdsVariables(entry) &&
      !saved.metadata?.some((other) => sameData(other, entry)),
  );
  const displaced = (saved.metadata ?? []).filter(
    (entry) =>
      typed.some(({ name }) => name === entry.name) &&
      !metadata.some((other) => sameData(other, entry)),
  );
  const rows = [...metadata.filter((entry) => !typed.includes(entry)), ...displaced];
  if (rows.length > 0) follows.metadata = rows;
  if (typed.length > 0) stays.metadata = typed;
  return { follows: serverSettingsOf(follows), stays };
}
