import { type Place, WirecallError } from "../../errors.ts";
import { formatBytes, MAX_NESTING, MAX_WORKSPACE_FILE_BYTES } from "../../limits.ts";
import { nearestNames } from "../../suggest.ts";
import { placeAt } from "../../text.ts";
import { environmentShape } from "../files/formats.ts";
import { environmentOf } from "../files/layout.ts";
import { loadFile } from "../files/store.ts";
import { listEnvironments } from "../files/workspace.ts";
import type { Scope } from "../scope.ts";
import { PROCESS_PREFIX, processName } from "./built-in.ts";
import type { Variable, Variables } from "./lookup.ts";
import { fillTemplate, type Syntax } from "./template.ts";

export interface Expander {
  /** `where` completes "in ...", as in "the address". */
  expand(text: string, where: string, syntax?: Syntax): Promise<string>;
  /** Every variable that has gone into a text so far. */
  readonly used: Variable[];
}

export interface ExpandOptions {
  /** Stands in for a secret, whose value is then neither needed nor used. */
  hide?: (variable: Variable) => string;
  /** Leaves what has no value as it is written. */
  lenient?: boolean;
  /** Leaves those that change with each call as they are written. */
  keepBuiltIns?: boolean;
}

/** The `detail` of a "variable" error about one that has no value. */
export interface MissingVariable {
  name: string;
  /** Where the value belongs, for a declared secret. */
  secret?: { workspace: string; environment?: string };
}

export const COMMAND = "the token command";
/** What a server's reply may put in a command: nothing that a shell gives a meaning. */
const SHELL_SAFE = /^(?!-)[\w.@:/=+-]*$/;
const FOREIGN: Partial<Record<Variable["source"], string>> = {
  capture: "captured",
  row: "data row's",
};

function environmentsWith(name: string, root: string): string[] {
  const defines = (path: string): boolean => {
    try {
      const { variables = {}, secrets = [] } = loadFile(root, path, environmentShape)?.data ?? {};
      return Object.hasOwn(variables, name) || secrets.includes(name);
    } catch {
      return false;
    }
  };
  return [...listEnvironments(root)].filter(([, path]) => defines(path)).map(([stem]) => stem);
}

function missingFix(name: string, declared: boolean, scope: Scope, variables: Variables): string {
  if (name.startsWith(PROCESS_PREFIX)) {
    return `Set ${name.slice(PROCESS_PREFIX.length)} before Wirecall starts, or in the workspace's .env.`;
  }
  if (declared) {
    return `Enter it under Environments in the window, or set ${processName(name)} as a process variable or in .env.`;
  }
  const elsewhere = scope.root === undefined ? [] : environmentsWith(name, scope.root);
  if (elsewhere.length > 0) return `Choose an environment that has it: ${elsewhere.join(", ")}.`;
  const [near] = nearestNames(name, variables.names());
  if (near !== undefined) return `Did you mean {{${near}}}?`;
  if (scope.root === undefined) return "Write the value in its place, or define it in a workspace.";
  return "Define it in an environment, or first send the request that captures it.";
}

function missingSecret({ file }: Variable, { root }: Scope): MissingVariable["secret"] {
  return file && root ? { workspace: root, environment: environmentOf(file) } : undefined;
}

/** Expands the texts of one call. A named variable has one value throughout. */
export function createExpander(
  scope: Scope,
  variables: Variables,
  { hide, lenient, keepBuiltIns }: ExpandOptions = {},
): Expander {
  const used: Variable[] = [];
  const known = new Map<string, string>();

  async function valueOf(
    name: string,
    where: string,
    chain: string[],
    place?: () => Place,
  ): Promise<string> {
    const remembered = where === COMMAND ? undefined : known.get(name);
    if (remembered !== undefined) return remembered;
    if (chain.includes(name) || chain.length >= MAX_NESTING) {
      const loop = [...chain.slice(Math.max(chain.indexOf(name), 0)), name].join(" → ");
      throw new WirecallError("variable", `The variable {{${name}}} depends on itself: ${loop}.`);
    }
    const failed = scope.row?.has(name) ? undefined : scope.uncaptured?.get(name);
    if (failed !== undefined) {
      const message = `The variable {{${name}}} in ${where} is unknown: ${failed} failed to capture it.`;
      throw new WirecallError("variable", message, { fix: "Mend that request.", place: place?.() });
    }
    const variable = await variables.find(name);
    if (hide && variable?.secret) return hide(variable);
    if (keepBuiltIns && variable?.source === "built-in") return `{{${name}}}`;
    if (variable?.value === undefined) {
      if (lenient) return `{{${name}}}`;
      const within = chain.length > 0 ? `{{${chain.at(-1)}}}, in ${where},` : where;
      const state = variable ? "has no value" : "is unknown";
      throw new WirecallError("variable", `The variable {{${name}}} in ${within} ${state}.`, {
        fix: missingFix(name, variable !== undefined, scope, variables),
        place: place?.(),
        detail: {
          name,
          secret: variable && missingSecret(variable, scope),
        } satisfies MissingVariable,
      });
    }
    const origin = FOREIGN[variable.source];
    if (where === COMMAND && origin && !SHELL_SAFE.test(variable.value)) {
      const message = `The ${origin} {{${name}}} holds characters that a shell would act on.`;
      throw new WirecallError("variable", message, { fix: `Keep it out of ${COMMAND}.` });
    }
    used.push(variable);
    // Only what the workspace itself defines is a template. A reply or a secret stays text.
    const value =
      variable.source === "file"
        ? await expandNested(variable.value, where, [...chain, name])
        : variable.value;
    if (variable.source !== "built-in") known.set(name, value);
    return value;
  }

  function expandNested(text: string, where: string, chain: string[]): Promise<string> {
    let size = 0;
    return fillTemplate(text, "plain", async ({ name }) => {
      const value = await valueOf(name, where, chain);
      size += value.length + 1;
      if (size <= MAX_WORKSPACE_FILE_BYTES) return value;
      const limit = formatBytes(MAX_WORKSPACE_FILE_BYTES);
      throw new WirecallError(
        "limit",
        `The variable {{${chain[0]}}} is over the limit of ${limit}.`,
      );
    });
  }

  return {
    used,
    expand: (text, where, syntax = "plain") =>
      fillTemplate(text, syntax, ({ name, start }) =>
        valueOf(name, where, [], where === "the body" ? () => placeAt(text, start) : undefined),
      ),
  };
}
