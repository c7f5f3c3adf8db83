// What happens to settings on their way from the window into a file.
import { isAbsolute } from "node:path";
import type { RequestSpec } from "../settings.ts";
import { otherScopes } from "./destination.ts";
import { environmentShape, rootShape } from "./files/formats.ts";
import { ROOT_FILE } from "./files/layout.ts";
import { updateFile } from "./files/store.ts";
import { environmentPath } from "./files/workspace.ts";
import { mapPaths, pathsOf, relativePath } from "./paths.ts";
import { readScope, type Scope } from "./scope.ts";
import { differingKeys, tidySpec } from "./tidy.ts";
import { credentialsOf, extractCredentials } from "./variables/credentials.ts";
import { type SecretPlace, writeSecret } from "./variables/secrets.ts";

/** The old settings with the user's changes. A path that was chosen since becomes relative. */
export function withChanges<T extends RequestSpec>(root: string, old: T, edited: RequestSpec): T {
  const written = new Set(pathsOf(old));
  const fresh = mapPaths(tidySpec(edited), (path) =>
    isAbsolute(path) && !written.has(path) ? relativePath(root, path) : path,
  );
  return {
    ...old,
    ...Object.fromEntries(differingKeys(old, fresh).map((key) => [key, fresh[key]])),
  };
}

/** The names that a new secret of this scope must not have. */
export function takenNames(scope: Scope): string[] {
  // A name in wirecall.yaml would give way to an environment's secret of that name.
  const others = scope.environment === undefined ? otherScopes(scope) : [];
  return [...readScope(scope), ...others.flatMap(({ files }) => files)].flatMap((file) => [
    ...Object.keys(file.variables),
    ...file.secrets,
  ]);
}

/** Puts a variable in place of each credential that `old` did not already spell out. */
export function withoutNewCredentials<T extends RequestSpec>(
  scope: Scope,
  old: RequestSpec,
  settings: T,
  suffix?: string,
): { settings: T; secrets: Map<string, string> } {
  const secrets = new Map<string, string>();
  return {
    settings: extractCredentials(settings, secrets, takenNames(scope), credentialsOf(old), suffix),
    secrets,
  };
}

/** Stores the values, and declares their names in the environment, or else in wirecall.yaml. */
export async function declareSecrets(
  root: string,
  environment: string | undefined,
  secrets: Map<string, string>,
): Promise<SecretPlace> {
  const places: SecretPlace[] = [];
  for (const [name, value] of secrets)
    places.push(await writeSecret(root, environment, name, value));
  const declare = <T extends { secrets?: string[] }>(data: T): T => ({
    ...data,
    secrets: [...new Set([...(data.secrets ?? []), ...secrets.keys()])],
  });
  if (environment === undefined) await updateFile(root, ROOT_FILE, rootShape, declare);
  else await updateFile(root, environmentPath(root, environment), environmentShape, declare);
  return places.includes("memory") ? "memory" : "keychain";
}
