import { resolve } from "node:path";
import { WirecallError } from "../errors.ts";
import type { RequestSpec } from "../settings.ts";
import { ROOT_FILE } from "./files/layout.ts";
import { findWorkspace } from "./files/find.ts";
import { withAbsolutePaths } from "./paths.ts";
import { type Resolved, type ResolveOptions, resolveRequest } from "./resolve.ts";

export interface Surroundings extends ResolveOptions {
  folder: string;
  environment?: string;
}

/** What was typed, over the defaults of the workspace around a folder. Undefined outside one. */
export async function resolveInFolder(
  typed: RequestSpec,
  { folder, environment, ...options }: Surroundings,
): Promise<(Resolved & { root: string }) | undefined> {
  const root = findWorkspace(folder);
  if (root === undefined) {
    if (environment === undefined) return undefined;
    throw new WirecallError(
      "workspace",
      `There is no workspace with the environment "${environment}" here.`,
      {
        fix: `Run it in a folder that holds a ${ROOT_FILE}, or below one.`,
      },
    );
  }
  const settings = withAbsolutePaths(resolve(folder), typed);
  return { root, ...(await resolveRequest([{ settings }], { root, environment }, options)) };
}
