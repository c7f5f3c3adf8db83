// The values of a workspace's secrets.
export type SecretPlace = "keychain" | "memory";

const memory = new Map<string, string>();
const accountOf = (root: string, environment: string | undefined, name: string): string =>
  JSON.stringify(["workspace", root, environment ?? null, name]);

export function hasKeychain(): Promise<boolean> {
  return Promise.resolve(false);
}

export function readSecret(
  root: string,
  environment: string | undefined,
  name: string,
): Promise<{ source: SecretPlace; value: string } | undefined> {
  const value = memory.get(accountOf(root, environment, name));
  return Promise.resolve(value ? { source: "memory", value } : undefined);
}

export function writeSecret(
  root: string,
  environment: string | undefined,
  name: string,
  value: string,
): Promise<SecretPlace> {
  memory.set(accountOf(root, environment, name), value);
  return Promise.resolve("memory");
}
