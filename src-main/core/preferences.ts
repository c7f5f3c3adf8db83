import { messageOf, systemCode } from "./errors.ts";
import { homePath, warnOfHome } from "./home.ts";
import { DEFAULT_MAX_DESCRIPTOR_SET_BYTES, DEFAULT_MAX_MESSAGE_BYTES, MIB } from "./limits.ts";
import { readStored, writeStored } from "./stored.ts";

const VERSION = 1;
const RECENT_MS = 250;

/** The user's own settings, shared by app and CLI. */
export interface Preferences {
  theme: "system" | "light" | "dark";
  fontSize: number;
  wordWrap: boolean;
  /** Puts the response below the request, and not beside it. */
  stacked: boolean;
  /** How the window prints messages. */
  emitDefaults: boolean;
  protoNames: boolean;
  maxMessageMiB: number;
  maxDescriptorSetMiB: number;
  /** The most that one call's message log may hold. */
  maxLogMiB: number;
  keepHistory: boolean;
  maxHistoryMiB: number;
}

export const DEFAULT_PREFERENCES: Preferences = {
  theme: "system",
  fontSize: 13,
  wordWrap: false,
  stacked: false,
  emitDefaults: true,
  protoNames: false,
  maxMessageMiB: DEFAULT_MAX_MESSAGE_BYTES / MIB,
  maxDescriptorSetMiB: DEFAULT_MAX_DESCRIPTOR_SET_BYTES / MIB,
  maxLogMiB: 4096,
  keepHistory: true,
  maxHistoryMiB: 100,
};

const path = (): string => homePath("settings.json");

/** A file that belongs to another user, as a container's volume may, stops no call. */
function unlessForbidden(error: unknown): undefined {
  const code = systemCode((error as Error).cause);
  if (code !== "EACCES" && code !== "EPERM") throw error;
  warnOfHome(messageOf(error));
}

export async function readPreferences(): Promise<Preferences> {
  const stored = (await readStored(path(), VERSION).catch(unlessForbidden)) ?? {};
  const entries = Object.entries(DEFAULT_PREFERENCES).map(([name, fallback]) => [
    name,
    typeof stored[name] === typeof fallback ? stored[name] : fallback,
  ]);
  return Object.fromEntries(entries) as Preferences;
}

let recent: { until: number; preferences: Promise<Preferences> } | undefined;

/** For what every call needs, since reading the file costs more than a call. */
export function recentPreferences(): Promise<Preferences> {
  const now = performance.now();
  if (!recent || now > recent.until)
    recent = { until: now + RECENT_MS, preferences: readPreferences() };
  return recent.preferences;
}

/** Stores only what the user changed, so that a later release can improve the defaults. */
export async function changePreferences(changes: Partial<Preferences>): Promise<Preferences> {
  await writeStored(path(), VERSION, { ...(await readStored(path(), VERSION)), ...changes });
  recent = undefined;
  return readPreferences();
}
