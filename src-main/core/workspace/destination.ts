// The server that a request leads to in each environment, found without reading a secret out.
import { WirecallError } from "../errors.ts";
import { environmentOf } from "./files/layout.ts";
import { listEnvironments } from "./files/workspace.ts";
import { type Merged, mergeLayers } from "./inherit.ts";
import { readScope, type Scope, type ScopeFile } from "./scope.ts";
import { destinationKey, serverKey } from "./server.ts";
import { isSecretName } from "../secret-names.ts";
import { credentialsOf, isLiteral, MASK } from "./variables/credentials.ts";
import { createExpander } from "./variables/expand.ts";
import { createVariables, type Variable } from "./variables/lookup.ts";

/** The key of the server that an address names in a scope. It defaults to the inherited address. */
export async function serverIn(
  scope: Scope,
  files: ScopeFile[],
  address: string = mergeLayers(files).settings.address ?? "",
): Promise<string> {
  const options = { lenient: true, keepBuiltIns: true, hide: () => MASK };
  const expander = createExpander(scope, createVariables(scope, files), options);
  const filled = await expander.expand(address, "the address").catch(() => address);
  return destinationKey(address, filled, scope.environment);
}

/** The same place in each other environment, and in none. One that cannot be read is passed over. */
export function otherScopes(scope: Scope): { scope: Scope; files: ScopeFile[] }[] {
  const names = scope.root === undefined ? [] : [...listEnvironments(scope.root).keys(), undefined];
  return names
    .filter((environment) => environment !== scope.environment)
    .flatMap((environment) => {
      const other = { root: scope.root, folder: scope.folder, environment };
      try {
        return [{ scope: other, files: readScope(other) }];
      } catch {
        return [];
      }
    });
}

function takesEnvironmentCredentials({ settings, origins }: Merged, used: Variable[]): boolean {
  const isEnvironment = (file = ""): boolean => environmentOf(file) !== undefined;
  const { auth, tls, metadata = [] } = settings;
  const held = [
    ...(auth && auth.type !== "none" ? ["auth"] : []),
    ...(tls?.cert ? ["tls.cert"] : []),
    ...metadata.flatMap(({ name }) =>
      isSecretName(name) ? `metadata.${name.trim().toLowerCase()}` : [],
    ),
  ];
  if (held.some((setting) => isEnvironment(origins[setting]))) return true;
  return (
    !credentialsOf(settings).every(isLiteral) &&
    used.some(({ file, name, secret }) => isEnvironment(file) && (secret || isSecretName(name)))
  );
}

/**
 * Refuses a request that spells out one environment's server and would take another's credentials
 * there. `used` are the variables that went into it.
 */
export async function refuseCrossedEnvironments(
  scope: Scope,
  files: ScopeFile[],
  merged: Merged,
  used: Variable[],
): Promise<void> {
  const { address = "" } = merged.settings;
  if (!isLiteral(address) || !takesEnvironmentCredentials(merged, used)) return;
  const server = serverKey(address);
  if (server === (await serverIn(scope, files))) return;
  for (const other of otherScopes(scope)) {
    if (server !== (await serverIn(other.scope, other.files))) continue;
    const owner = other.scope.environment ?? "the workspace";
    throw new WirecallError(
      "workspace",
      `The request's own address, ${server}, is the server of ${owner}, and it would be sent the credentials of ${scope.environment}.`,
      {
        fix: "Remove the address, so that the request follows the environment, or give it its own auth.",
      },
    );
  }
}
