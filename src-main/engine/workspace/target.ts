// Where a request would go, read from the workspace's files alone.
import { environmentShape } from "../../core/workspace/files/formats.ts";
import { requireFile } from "../../core/workspace/files/store.ts";
import { environmentPath } from "../../core/workspace/files/workspace.ts";
import { inherits, layersBelow, mergeLayers } from "../../core/workspace/inherit.ts";
import { readScope, type Scope } from "../../core/workspace/scope.ts";
import { MASK } from "../../core/workspace/variables/credentials.ts";
import { createExpander } from "../../core/workspace/variables/expand.ts";
import { createVariables } from "../../core/workspace/variables/lookup.ts";
import { serverName } from "../../core/workspace/server-name.ts";
import type { EngineContext } from "../context.ts";
import type { TabRequest } from "../request.ts";
import { scopeOf } from "./resolve.ts";

export interface EnvironmentMarks {
  name: string;
  color?: string;
  confirm?: boolean;
}

export interface Target {
  /** With its variables filled in, and its secrets masked. */
  address?: string;
  /** Absent for a draft that goes to some other server than the chosen environment's. */
  environment?: EnvironmentMarks;
}

function marksOf({ root, environment: name }: Scope): EnvironmentMarks | undefined {
  if (root === undefined || name === undefined) return undefined;
  const { color, confirm } = requireFile(root, environmentPath(root, name), environmentShape).data;
  return { name, color, confirm };
}

export async function targetOf(context: EngineContext, request: TabRequest): Promise<Target> {
  const { spec, origin } = request;
  const scope = scopeOf(context, origin);
  const files = readScope(scope);
  const options = { lenient: true, hide: () => MASK, keepBuiltIns: true };
  const expander = createExpander(scope, createVariables(scope, files), options);
  const expand = (text = ""): Promise<string> =>
    expander.expand(text.trim(), "the address").catch(() => text);
  const usual = await expand(mergeLayers(layersBelow(files, origin?.file)).settings.address);
  const address = (await expand(spec.address)) || usual;
  const belongs =
    inherits(spec, origin?.file ?? origin?.folder) || serverName(address) === serverName(usual);
  return { address: address || undefined, environment: belongs ? marksOf(scope) : undefined };
}
