// Where a request would go, read from the workspace's files alone.
import { otherScopes, serverIn } from "../../core/workspace/destination.ts";
import { environmentShape } from "../../core/workspace/files/formats.ts";
import { parentOf } from "../../core/workspace/files/layout.ts";
import { requireFile } from "../../core/workspace/files/store.ts";
import { environmentPath } from "../../core/workspace/files/workspace.ts";
import { planRun } from "../../core/workspace/run-plan.ts";
import { isMet } from "../../core/workspace/run/ledger.ts";
import { readScope, type Scope } from "../../core/workspace/scope.ts";
import type { EngineContext } from "../context.ts";
import type { TabRequest } from "../request.ts";
import { needsOfTab } from "./before-send.ts";
import { memoryOf } from "./memory.ts";
import { onDisk } from "./on-disk.ts";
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

/** The targets with `confirm` that a run would reach, by its environment or by a request's address. */
export async function guardedTargets(
  context: EngineContext,
  { root, path, environment }: { root: string; path: string; environment?: string },
): Promise<Target[]> {
  if (!hasGuarded(root)) return [];
  const needs = (await import("../../core/workspace/run/needs.ts")).readNeeds(root);
  const entries = (await planRun(root, path, environment)).filter(({ problem }) => !problem);
  const files = entries.flatMap(({ path: file }) => {
    try {
      return [...needs.of(file), file];
    } catch {
      // Neither it nor its needs are sent.
      return [];
    }
  });
  return guardedAmong(context, root, new Set(files), environment);
}

/** The same for the needs that a Send of this tab would run first. */
export async function guardedNeeds(context: EngineContext, request: TabRequest): Promise<Target[]> {
  const { origin } = request;
  const needs = await needsOfTab(request);
  if (!origin || needs.length === 0 || !hasGuarded(origin.workspace)) return [];
  const { ledger } = memoryOf(context).session(origin);
  if (needs.every((need) => isMet(ledger, need, needs))) return [];
  return guardedAmong(context, origin.workspace, needs, origin.environment);
}

const hasGuarded = (root: string): boolean =>
  otherScopes({ root }).some(({ scope }) => marksOf(scope)?.confirm);

async function guardedAmong(
  context: EngineContext,
  root: string,
  files: Iterable<string>,
  environment?: string,
): Promise<Target[]> {
  const found = new Map<string, Target | undefined>();
  for (const file of files) {
    const saved = onDisk(root, file);
    if (saved.type !== "saved") continue;
    const { address } = saved.spec;
    const key = JSON.stringify([address, parentOf(file)]);
    const request = { spec: { address }, origin: { workspace: root, file, environment } };
    // A request whose files cannot be read is not sent.
    if (!found.has(key)) found.set(key, await targetOf(context, request).catch(() => undefined));
  }
  return [...found.values()].filter((target): target is Target => !!target?.environment?.confirm);
}
