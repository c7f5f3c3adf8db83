// What the request in front inherits, and the variables that it can use.
import type { ErrorReport } from "#main/core/errors.ts";
import type { RequestSpec, TlsSettings } from "#main/core/settings.ts";
import { environmentOf, parentOf, ROOT_FILE, stemOf } from "#main/core/workspace/files/layout.ts";
import {
  layersBelow,
  type Merged,
  mergeLayers,
  takesDefaults,
} from "#main/core/workspace/inherit.ts";
import { destinationKey } from "#main/core/workspace/server.ts";
import { describeBuiltIn, PROCESS_PREFIX } from "#main/core/workspace/variables/built-in.ts";
import { readTyped } from "#main/core/workspace/variables/typed-settings.ts";
import { fillKnown, type KnownVariable } from "#main/engine/editor/variables.ts";
import type { RequestOrigin, TabRequest } from "#main/engine/request.ts";
import type { ScopeView, VariableView } from "#main/engine/workspace/variables.ts";
import { engine } from "../bridge/engine.ts";
import { currentRequest, tabs } from "../shell/tabs.ts";
import { createStore, type Store } from "../ui/store.svelte.ts";
import { showError } from "../ui/toasts.ts";

/** What a request stands on. */
export interface ActiveScope {
  variables: VariableView[];
  /** False for a request that is set apart from its workspace's defaults. */
  takesDefaults: boolean;
  inherited: RequestSpec;
  /** The file behind each inherited setting: `address`, `tls.ca`, `auth`, `metadata.x-team`. */
  origins: Merged["origins"];
  /** The file whose defaults name a server, whether the request takes them or not. */
  addressFile?: string;
  /** Why a file that it inherits from cannot be read. */
  problem?: ErrorReport;
  /** False until its workspace's files have been read. */
  ready: boolean;
}

/** That of the current request. */
export const activeScope: Store<ActiveScope> = createStore<ActiveScope>({
  variables: [],
  takesDefaults: true,
  inherited: {},
  origins: {},
  ready: false,
});

/** Views by place, so that going back to a tab shows its own at once. */
const views: Store<Record<string, ScopeView | undefined>> = createStore({});
let wanted: string | undefined;
let shown: string | undefined;

const placeOf = (origin: RequestOrigin | undefined): string =>
  JSON.stringify([origin?.workspace, origin?.environment, origin?.file, origin?.folder]);

function defaultsAt(origin: RequestOrigin | undefined): Merged {
  return mergeLayers(layersBelow(views.state[placeOf(origin)]?.layers ?? [], origin?.file));
}

/** The key of the server that a request leads to. Empty when it has no address at all. */
export function serverOf({ spec, origin }: TabRequest): string {
  const view = views.state[placeOf(origin)];
  const own = spec.address?.trim();
  if (!own && origin && (!view || view.problem)) return "the workspace's server";
  const address = own || (defaultsAt(origin).settings.address ?? "");
  const { text } = fillKnown(address, "plain", view?.variables);
  return destinationKey(address, text, origin?.environment);
}

export function scopeOf(request: TabRequest): ActiveScope {
  const { spec, origin } = request;
  const view = views.state[placeOf(origin)];
  const defaults = defaultsAt(origin);
  const servers = { own: serverOf(request), inherited: serverOf({ spec: {}, origin }) };
  const takes = takesDefaults(spec, origin, servers);
  return {
    variables: view?.variables ?? [],
    takesDefaults: takes,
    inherited: takes ? defaults.settings : {},
    origins: takes ? defaults.origins : {},
    addressFile: defaults.origins.address,
    problem: view?.problem,
    ready: view !== undefined,
  };
}

function show(): void {
  const scope = scopeOf(currentRequest() ?? { spec: {} });
  const text = JSON.stringify(scope);
  if (text === shown) return;
  shown = text;
  activeScope.setState(scope, true);
}

/** Reads it again, after a change on disk, a capture or a new secret. */
export function refreshScope(): void {
  const origin = currentRequest()?.origin;
  const place = (wanted = placeOf(origin));
  engine.workspace.scope({ origin }).then((view) => {
    views.setState({ [place]: view });
    show();
  }, showError);
}

export function followScope(): void {
  let before: unknown[] = [];
  const follow = (): void => {
    const { spec, origin } = currentRequest() ?? {};
    if (before[0] === spec?.address && before[1] === origin && wanted !== undefined) return;
    before = [spec?.address, origin];
    if (placeOf(origin) !== wanted) refreshScope();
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

/** TLS settings with the value of each switch that a known variable gives. */
export function withKnownSwitches(tls: TlsSettings | undefined): TlsSettings | undefined {
  const read = (name: "enabled" | "insecure"): boolean | undefined => {
    const written: unknown = tls?.[name];
    if (typeof written !== "string") return tls?.[name];
    const { text } = fillKnown(written, "plain", knownVariables());
    // What is not known yet counts as on, which warns of a server that may go unverified.
    return text.trim() === "" ? undefined : readTyped(`tls.${name}`, text) !== false;
  };
  return tls && { ...tls, enabled: read("enabled"), insecure: read("insecure") };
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
  command: "From its command, when a call needs it",
  unset: "No value yet",
};

/** Plain text for a hover. */
export function describeVariable(name: string): string {
  if (/^\s*=/.test(name)) return "Computed at each call. The preview shows what it comes to.";
  if (name.startsWith(PROCESS_PREFIX))
    return `The process variable ${name.slice(PROCESS_PREFIX.length)}.`;
  const variable = activeScope.state.variables.find((one) => one.name === name);
  if (!variable) return "Unknown here, so it stops the call.";
  const { value, source, file, secret } = variable;
  if (source === "built-in") return `${describeBuiltIn(name)}.`;
  if (variable.awaitedFrom) return `Captured by ${variable.awaitedFrom}, which runs first.`;
  const passed = source === "row" ? "From the data row" : "Captured from a reply";
  const from = file === undefined ? passed : `From ${describeFile(file)}`;
  if (!secret) return `${value === "" ? "(empty)" : value}\n${from}`;
  return file === undefined
    ? `A secret\n${from}`
    : `A secret of ${describeFile(file)}\n${SECRET_PLACES[source]}`;
}
