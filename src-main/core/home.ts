import { homedir } from "node:os";
import { join, resolve } from "node:path";

function defaultHome(): string {
  const { APPDATA, XDG_CONFIG_HOME } = process.env;
  if (process.platform === "darwin") return join(homedir(), "Library/Application Support/Wirecall");
  if (process.platform === "win32") {
    return join(APPDATA || join(homedir(), "AppData", "Roaming"), "Wirecall");
  }
  return join(XDG_CONFIG_HOME || join(homedir(), ".config"), "wirecall");
}

/** A path in the folder that app and CLI share for settings, drafts, caches and history. */
export function homePath(...parts: string[]): string {
  return resolve(process.env.WIRECALL_HOME || defaultHome(), ...parts);
}
