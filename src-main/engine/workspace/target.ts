// Where a request would go, read from the workspace's files alone.
import { otherScopes, serverIn } from "../../core/workspace/destination.ts";
import { environmentShape } from "../../core/workspace/files/formats.ts";
import { requireFile } from "../../core/workspace/files/store.ts";
import { environmentPath } from "../../core/workspace/files/workspace.ts";
import { readScope, type Scope } from "../../core/workspace/scope.ts";
import type { EngineContext } from "../context.ts";
import type { TabRequest } from "../request.ts";
import { scopeOf, standsOnDefaults } from "./resolve.ts";

export interface EnvironmentMarks {
  name: string;
  color?: string;
  confirm?: boolean;
}

export interface Target {
  /** As `serverKey` names it. Empty where there is no address. */
  server: string;
  /** The one whose server or defaults the request uses. That need not be the chosen one. */
  environment?: EnvironmentMarks;
}

function marksOf({ root, environment: name }: Scope): EnvironmentMarks | undefined {
  if (root === undefined || name === undefined) return undefined;
  const { color, confirm } = requireFile(root, environmentPath(root, name), environmentShape).data;
  return { name, color, confirm };
}

/** The environments, beside the chosen one, that name this server. */
async function ownersOf(scope: Scope, server: string): Promise<EnvironmentMarks[]> {
  const owners: (EnvironmentMarks | undefined)[] = [];
  for (const other of otherScopes(scope)) {
    if ((await serverIn(other.scope, other.files)) !== server) continue;
    // A server that is reached with no environment belongs to none of those that inherit it.
    if (other.scope.environment === undefined) return [];
    owners.push(marksOf(other.scope));
  }
  return owners.filter((owner) => owner !== undefined);
}

export async function targetOf(context: EngineContext, request: TabRequest): Promise<Target> {
  const scope = scopeOf(context, request.origin);
  const files = readScope(scope);
  const server = await serverIn(scope, files, request.spec.address?.trim() || undefined);
  if (server === (await serverIn(scope, files))) return { server, environment: marksOf(scope) };
  const chosen = (await standsOnDefaults(scope, request)) ? marksOf(scope) : undefined;
  const candidates = [chosen, ...(await ownersOf(scope, server))].filter((one) => !!one);
  return { server, environment: candidates.find(({ confirm }) => confirm) ?? candidates[0] };
}
