// The values of secrets: in the keychain, or in memory where that cannot be written.
import { createHash } from "node:crypto";
import * as keychain from "../../connection/keychain.ts";

export type SecretPlace = "keychain" | "memory";

export interface HeldSecret {
  source: SecretPlace;
  value: string;
}

/** Spares a run of calls the round trip to the keychain. */
const FRESH_MS = 5000;
const memory = new Map<string, string>();
const lately = new Map<string, { until: number; value: Promise<string | undefined> }>();

function accountOf(root: string, environment: string | undefined, name: string): string {
  const workspace = createHash("sha256").update(root).digest("hex").slice(0, 32);
  return `workspace/${workspace}/${environment ?? ""}/${name}`;
}

export async function readAccount(account: string): Promise<HeldSecret | undefined> {
  const held = memory.get(account);
  if (held !== undefined) return { source: "memory", value: held };
  if ((lately.get(account)?.until ?? 0) < Date.now()) {
    lately.set(account, { until: Date.now() + FRESH_MS, value: keychain.readSecret(account) });
  }
  const value = await lately.get(account)?.value;
  return value ? { source: "keychain", value } : undefined;
}

/** Gives where the value is kept. An empty one removes the secret. */
export async function writeAccount(account: string, value: string): Promise<SecretPlace> {
  try {
    await (value === "" ? keychain.deleteSecret(account) : keychain.writeSecret(account, value));
    memory.delete(account);
    return "keychain";
  } catch {
    memory.set(account, value);
    return "memory";
  } finally {
    lately.delete(account);
  }
}

export function readSecret(
  root: string,
  environment: string | undefined,
  name: string,
): Promise<HeldSecret | undefined> {
  return readAccount(accountOf(root, environment, name));
}

export function writeSecret(
  root: string,
  environment: string | undefined,
  name: string,
  value: string,
): Promise<SecretPlace> {
  return writeAccount(accountOf(root, environment, name), value);
}
