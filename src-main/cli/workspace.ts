// The command line's way into the workspace around it, under the trust rule.
import type { RequestSpec, SchemaSettings } from "../core/settings.ts";
import { findWorkspace } from "../core/workspace/files/find.ts";
import { askTrust } from "./trust.ts";

interface WorkspaceFlags {
  env?: string;
  trust?: boolean;
}

/**
 * What the flags state, over the defaults of the workspace around the working directory, with
 * variables filled in. Undefined outside a workspace. `source` names it for standard error.
 */
export async function workspaceDefaults(
  typed: RequestSpec,
  flags: WorkspaceFlags,
): Promise<{ settings: RequestSpec; source: string; mask: (text: string) => string } | undefined> {
  if (flags.env === undefined && findWorkspace(".") === undefined) return undefined;
  const { resolveInFolder } = await import("../core/workspace/surrounding.ts");
  const around = { folder: ".", environment: flags.env, askTrust: askTrust(flags) };
  const found = await resolveInFolder(typed, around);
  if (found === undefined) return undefined;
  const environment = flags.env === undefined ? "" : `, environment ${flags.env}`;
  return {
    settings: found.spec,
    source: `the workspace ${found.root}${environment}`,
    mask: found.mask,
  };
}

/** The schema that the surrounding workspace's `decoder` table gives. `choose` picks the host pattern. */
export async function workspaceDecoderSchema(
  choose: (patterns: string[]) => string | undefined,
  flags: WorkspaceFlags,
): Promise<SchemaSettings | undefined> {
  const root = findWorkspace(".");
  if (root === undefined) return undefined;
  const { decoderSchema } = await import("../core/workspace/decoder-table.ts");
  return decoderSchema({ root, environment: flags.env }, choose, { askTrust: askTrust(flags) });
}
