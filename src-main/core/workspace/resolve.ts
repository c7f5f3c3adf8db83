// Turns a request as written into one that can be sent: inherited, expanded and allowed.
import { userIdentityFor } from "../connection/host-certificates.ts";
import type { ErrorReport } from "../errors.ts";
import type { RequestSpec } from "../settings.ts";
import { refuseCrossedEnvironments } from "./destination.ts";
import { realPath } from "./files/find.ts";
import { holdsDefaults } from "./files/layout.ts";
import { liesIn } from "./files/store.ts";
import { isData } from "./files/yaml-nodes.ts";
import { type Layer, layersBelow, mergeLayers } from "./inherit.ts";
import { mapPaths, withAbsolutePaths } from "./paths.ts";
import { readScope, type Scope, type ScopeFile } from "./scope.ts";
import { type AskTrust, type Need, requireTrust } from "./trust.ts";
import { createMask, credentialsOf, isLiteral } from "./variables/credentials.ts";
import { COMMAND, createExpander, type Expander, type ExpandOptions } from "./variables/expand.ts";
import { createVariables } from "./variables/lookup.ts";
import type { Syntax } from "./variables/template.ts";

export interface ResolveOptions extends ExpandOptions {
  /** False takes the workspace's variables, but none of its defaults. */
  inherit?: boolean;
  askTrust?: AskTrust;
  /** Files that the user chose for this request, which need no trust. */
  picked?: string[];
  /** Where nobody can be asked, refuses to send credentials to a new address, and does not just warn. */
  strict?: boolean;
  /** Ends a secret's command. */
  signal?: AbortSignal;
}

export interface Resolved {
  spec: RequestSpec;
  secrets: string[];
  /** Takes this request's secrets out of a text. */
  mask: (text: string) => string;
  /** The workspace files that went into it. */
  files: ScopeFile[];
  /** What resolving it found, beyond the warnings of `files`. They hold no secret. */
  warnings: ErrorReport[];
}

function syntaxOf(path: string, spec: RequestSpec): Syntax {
  if (path === "body") return spec.bodyFormat === "text" ? "text" : "json";
  if (path === "auth.claims") return "json";
  return /^(expect|capture)\b/.test(path) ? "cel" : "plain";
}

function describe(path: string): string {
  if (path === "auth.command") return COMMAND;
  const [top = ""] = path.split(".");
  if (top === "expect" || top === "capture") return "the checks";
  return ["tls", "schema", "auth"].includes(top) ? path : `the ${top}`;
}

export async function expandSpec(spec: RequestSpec, expander: Expander): Promise<RequestSpec> {
  async function walk(value: unknown, path: string): Promise<unknown> {
    if (typeof value === "string")
      return expander.expand(value, describe(path), syntaxOf(path, spec));
    if (!Array.isArray(value) && !isData(value)) return value;
    const entries: [string, unknown][] = [];
    for (const [key, item] of Object.entries(value)) {
      entries.push([key, await walk(item, isData(value) ? `${path}${path && "."}${key}` : path)]);
    }
    return isData(value) ? Object.fromEntries(entries) : entries.map(([, item]) => item);
  }
  return (await walk(spec, "")) as RequestSpec;
}

/** `typed` is what the user wrote outside any workspace file. It needs nobody's trust. */
async function needsOf(
  root: string,
  spec: RequestSpec,
  typed: RequestSpec,
  picked: string[] = [],
): Promise<Need[]> {
  const needs: Need[] = [];
  const typedPaths = new Set(picked);
  mapPaths(withAbsolutePaths(root, typed), (path) => {
    if (isLiteral(path)) typedPaths.add(path);
    return path;
  });
  mapPaths(spec, (path) => {
    const allowed = typedPaths.has(path) || liesIn(root, path);
    if (!allowed) needs.push({ kind: "file", subject: realPath(path) });
    return path;
  });
  if (spec.auth?.type === "command") {
    const own = typed.auth?.type === "command" && typed.auth.command === spec.auth.command;
    if (!own) needs.push({ kind: "command", subject: spec.auth.command });
  }
  const identity = typed.address === spec.address ? undefined : await userIdentityFor(spec);
  if (identity !== undefined)
    needs.push({ kind: "identity", subject: `${identity} for ${spec.address}` });
  return needs;
}

/**
 * `own` are the layers above the scope's: a saved request with its `file`, then what the user typed
 * as flags. Nothing is connected to or run here.
 */
export async function resolveRequest(
  own: Layer[],
  scope: Scope,
  options: ResolveOptions = {},
): Promise<Resolved> {
  const files = readScope(scope);
  const inherited = options.inherit === false ? [] : layersBelow(files, own[0]?.file);
  const { settings: merged, origins } = mergeLayers([...inherited, ...own]);
  merged.metadata &&= merged.metadata.filter(
    (entry) => !entry.disabled && entry.name.trim() !== "",
  );
  const expander = createExpander(scope, createVariables(scope, files), options);
  const expanded = await expandSpec(merged, expander);
  const madeUp = expander.used.flatMap(({ source, value }) =>
    source === "built-in" && value ? [value] : [],
  );
  if (madeUp.length > 0) expanded.madeUpValues = madeUp;
  const used = expander.used.flatMap(({ secret, value }) => (secret && value ? [value] : []));
  const secrets = [...used, ...credentialsOf(expanded).filter(isLiteral)];
  const mask = createMask(secrets);
  const { root } = scope;
  if (root === undefined) return { spec: expanded, secrets, mask, files, warnings: [] };
  if (origins.address !== undefined && !holdsDefaults(origins.address))
    await refuseCrossedEnvironments(scope, files, { settings: merged, origins }, expander.used);
  const spec = withAbsolutePaths(root, expanded);
  const typed = mergeLayers(own.filter((layer) => layer.file === undefined)).settings;
  const needs = expander.used.flatMap((variable) => variable.need ?? []);
  await requireTrust(
    root,
    [...needs, ...(await needsOf(root, spec, typed, options.picked))],
    mask,
    options.askTrust,
  );
  return { spec, secrets, mask, files, warnings: [] };
}
