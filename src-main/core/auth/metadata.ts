import { parseAddress } from "../connection/address.ts";
import { warnOnce } from "../connection/warn-once.ts";
import { WirecallError } from "../errors.ts";
import type { AuthSettings, Interaction, MetadataEntry, RequestSettings } from "../settings.ts";
import { tokenKey } from "../sharing.ts";
import { startTimeLimit } from "../time-limit.ts";
import { exposureOf } from "./exposure.ts";
import { cachedToken, type TokenSource } from "./token-cache.ts";

function required(text: string, what: string): string {
  if (text.trim()) return text.trim();
  throw new WirecallError("auth", `${what} is empty.`, { fix: "Fill it in, or turn auth off." });
}

/** Where a token comes from, for the kinds of auth that fetch one and keep it. */
export function tokenSourceOf(
  settings: RequestSettings,
  interaction: Interaction,
): TokenSource | undefined {
  const { auth } = settings;
  const key = tokenKey(settings);
  if (key === undefined) return undefined;
  if (auth?.type === "command") {
    const command = required(auth.command, "The token command");
    return {
      key,
      lasting: false,
      fetch: async (_, signal) => (await import("./command.ts")).tokenFromCommand(command, signal),
    };
  }
  if (auth?.type !== "oauth2") return undefined;
  return {
    key,
    lasting: true,
    fetch: async (stale, signal) =>
      (await import("./oauth.ts")).fetchOAuthToken(auth, { settings, interaction, stale }, signal),
  };
}

async function tokenInTime(
  source: TokenSource,
  seconds: number | undefined,
  signal: AbortSignal,
): Promise<string> {
  if (!seconds) return (await cachedToken(source, signal)).value;
  const limit = startTimeLimit(seconds, () => {
    const fix = "Raise --max-time, or check the token's endpoint or command.";
    return new WirecallError("auth", `No token came within ${seconds} s.`, { fix });
  });
  try {
    return (await cachedToken(source, AbortSignal.any([signal, limit.signal]))).value;
  } catch (error) {
    throw limit.signal.aborted ? limit.signal.reason : error;
  } finally {
    limit.clear();
  }
}

async function valueOf(
  auth: AuthSettings,
  settings: RequestSettings,
  interaction: Interaction,
  signal: AbortSignal,
): Promise<string | undefined> {
  switch (auth.type) {
    case "api-key":
      return required(auth.value, "The API key");
    case "bearer":
      return `Bearer ${required(auth.token, "The bearer token").replace(/^Bearer +/i, "")}`;
    case "basic":
      return `Basic ${Buffer.from(`${auth.username}:${auth.password}`).toString("base64")}`;
    case "jwt":
      return `Bearer ${await (await import("./jwt.ts")).signJwt(auth, interaction)}`;
    default: {
      const source = tokenSourceOf(settings, interaction);
      return source && `Bearer ${await tokenInTime(source, settings.maxTime, signal)}`;
    }
  }
}

/** What auth adds to a call. A metadata entry of the same name wins, and then nothing is fetched. */
export async function authMetadata(
  settings: RequestSettings,
  interaction: Interaction,
  signal: AbortSignal,
): Promise<MetadataEntry[]> {
  const { address, tls, metadata = [], auth = { type: "none" } } = settings;
  if (auth.type === "none" && metadata.length === 0) return [];
  const exposure = address?.trim() && exposureOf(settings, parseAddress(address, tls));
  if (exposure) warnOnce(interaction, exposure);
  const name =
    auth.type === "api-key"
      ? required(auth.name, "The API key's name").toLowerCase()
      : "authorization";
  if (metadata.some((entry) => !entry.disabled && entry.name.trim().toLowerCase() === name))
    return [];
  const value = await valueOf(auth, settings, interaction, signal);
  return value === undefined ? [] : [{ name, value }];
}
