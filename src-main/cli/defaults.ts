import type { RequestSettings } from "../core/settings.ts";
import { settingsFromFlags, type SharedFlags } from "./flags.ts";

/** The flags' settings, over the defaults that apply when no address is given. */
export function resolveSettings(flags: SharedFlags, address?: string): Promise<RequestSettings> {
  return Promise.resolve(settingsFromFlags(flags, address));
}
