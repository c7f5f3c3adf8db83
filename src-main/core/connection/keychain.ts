// The system's keychain, which app and command line share.
import type { AsyncEntry } from "@napi-rs/keyring";
import { messageOf, WirecallError } from "../errors.ts";

const SERVICE = "Wirecall";

async function entryFor(account: string): Promise<AsyncEntry> {
  const { AsyncEntry } = await import("@napi-rs/keyring");
  // Left to itself the library falls back to the kernel's keyring, which forgets at logout.
  return new AsyncEntry(SERVICE, account, { linux: { store: "secret-service" } });
}

/** Undefined when nothing is kept under that name, or when this machine has no keychain. */
export async function readSecret(account: string): Promise<string | undefined> {
  try {
    return (await (await entryFor(account)).getPassword()) ?? undefined;
  } catch {
    return undefined;
  }
}

function reasonOf(cause: unknown): string {
  const isAbsent = /dbus|ServiceUnknown|native binding/i.test(messageOf(cause));
  return isAbsent ? "this session has none." : messageOf(cause);
}

export async function writeSecret(account: string, secret: string): Promise<void> {
  try {
    await (await entryFor(account)).setPassword(secret);
  } catch (cause) {
    throw new WirecallError("file", `The keychain cannot be written: ${reasonOf(cause)}`, {
      fix: "Unlock it. On Linux it needs a Secret Service, such as GNOME Keyring or KWallet.",
      cause,
    });
  }
}

/** False when there was nothing to delete. */
export async function deleteSecret(account: string): Promise<boolean> {
  try {
    return await (await entryFor(account)).deleteCredential();
  } catch {
    return false;
  }
}
