// What the request in front inherits, and the variables that it can use.
import type { ErrorReport } from "#main/core/errors.ts";
import type { RequestSpec } from "#main/core/settings.ts";
import { environmentOf, parentOf, ROOT_FILE, stemOf } from "#main/core/workspace/files/layout.ts";
import { inherits, layersBelow, type Merged, mergeLayers } from "#main/core/workspace/inherit.ts";
import { BUILT_IN, PROCESS_PREFIX } from "#main/core/workspace/variables/built-in.ts";
import type { KnownVariable } from "#main/engine/editor/variables.ts";
import type { ScopeView, VariableView } from "#main/engine/workspace/variables.ts";
import { engine } from "../bridge/engine.ts";
import { currentRequest, tabs } from "../shell/tabs.ts";
import { createStore, type Store } from "../ui/store.svelte.ts";
import { showError } from "../ui/toasts.ts";

export interface ActiveScope {
  variables: VariableView[];
  inherited: RequestSpec;
  /** The file behind each inherited setting: `address`, `tls.ca`, `auth`, `metadata.x-team`. */
  origins: Merged["origins"];
  /** Why a file that it inherits from cannot be read. */
  problem?: ErrorReport;
  /** False while the values are those of the tab before. */
  ready: boolean;
}

export const activeScope: Store<ActiveScope> = createStore<ActiveScope>({
  variables: [],
  inherited: {},
  origins: {},
  ready: false,
});

/** Views by origin, so that going back to a tab shows its own at once. */
const views = new Map<string, ScopeView>();
let wanted: string | undefined;
let shown: string | undefined;

function show(): void {
  const { spec = {}, origin } = currentRequest() ?? {};
  const view = views.get(wanted ?? "");
  const { layers = [], variables = [], problem } = view ?? {};
  const below = inherits(spec, origin?.file ?? origin?.folder)
    ? layersBelow(layers, origin?.file)
    : [];
  const { settings, origins } = mergeLayers(below);
  const scope = { variables, inherited: settings, origins, problem, ready: view !== undefined };
  const text = JSON.stringify(scope);
  if (text !== shown) activeScope.setState(scope);
  shown = text;
}

/** Reads it again, after a change on disk, a capture or a new secret. */
export function refreshScope(): void {
  const origin = currentRequest()?.origin;
  const key = (wanted = JSON.stringify(origin ?? null));
  engine.workspace.scope({ origin }).then((view) => {
    views.set(key, view);
    show();
  }, showError);
}

export function followScope(): void {
  let before: unknown[] = [];
  const follow = (): void => {
    const { spec, origin } = currentRequest() ?? {};
    if (before[0] === spec?.address && before[1] === origin && wanted !== undefined) return;
    before = [spec?.address, origin];
    if (JSON.stringify(origin ?? null) !== wanted) refreshScope();
    show();
  };
  tabs.subscribe(follow);
  follow();
}

/** A workspace file in a word or two: `the workspace`, `staging`, `the folder orders`. */
export function describeFile(file: string): string {
  if (file === ROOT_FILE) return "the workspace";
  return environmentOf(file) ?? `the folder ${stemOf(parentOf(file))}`;
}

export function knownVariables(): KnownVariable[] | undefined {
  const { ready, problem, variables } = activeScope.state;
  return ready && !problem ? variables : undefined;
}

export function inheritedSettings(): RequestSpec {
  return activeScope.state.inherited;
}

/** `from staging`, for a setting that the request can inherit. */
export function originOf(setting: string): string | undefined {
  const file = activeScope.state.origins[setting];
  return file === undefined ? undefined : `from ${describeFile(file)}`;
}

export const SECRET_PLACES: Partial<Record<VariableView["source"], string>> = {
  keychain: "Kept in the keychain",
  memory: "No keychain here: kept until Wirecall quits",
  process: "From a process variable",
  ".env": "From .env",
  unset: "No value yet",
};

/** Plain text for a hover. */
export function describeVariable(name: string): string {
  const builtIn = BUILT_IN.get(name);
  if (builtIn) return `${builtIn.description}, made at each use.`;
  if (name.startsWith(PROCESS_PREFIX))
    return `The process variable ${name.slice(PROCESS_PREFIX.length)}.`;
  const variable = activeScope.state.variables.find((one) => one.name === name);
  if (!variable) return "Unknown here, so it stops the call.";
  const { value, source, file, secret } = variable;
  const from = file === undefined ? "Captured from a reply" : `From ${describeFile(file)}`;
  if (!secret) return `${value === "" ? "(empty)" : value}\n${from}`;
  return file === undefined
    ? `A secret\n${from}`
    : `A secret of ${describeFile(file)}\n${SECRET_PLACES[source]}`;
}
