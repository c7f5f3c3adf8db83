// A workspace's credentials are bound to the addresses where they were first used. When its files
// come to lead them elsewhere, the user has the say.
import { lstatSync, statSync } from "node:fs";
import { join } from "node:path";
import type { ErrorReport } from "../errors.ts";
import type { RequestSpec } from "../settings.ts";
import { type Bindings, bindingsPath, type Bound, choiceOf } from "./binding-store.ts";
import { shortDigest, withBindings } from "./binding-store.ts";
import { foldersDownTo } from "./files/layout.ts";
import { type Hop, HOPS, isPlaintext, withoutUser } from "./hops.ts";
import type { Layer, Merged } from "./inherit.ts";
import type { Scope, ScopeFile } from "./scope.ts";
import { type AskTrust, distrustError, readGrants, type TrustQuestion, visible } from "./trust.ts";
import type { Credential } from "./used-credentials.ts";
import { DOT_ENV } from "./variables/dot-env.ts";
import { createExpander, UNFETCHED } from "./variables/expand.ts";
import { createVariables, type Variable, type Variables } from "./variables/lookup.ts";

/** A request that is about to be sent. */
export interface Sending {
  scope: Scope & { root: string };
  files: ScopeFile[];
  own: Layer[];
  merged: Merged;
  spec: RequestSpec;
  credentials: Credential[];
  mask: (text: string) => string;
  /** False where the request is only looked at, which binds nothing. */
  connects: boolean;
}

export interface BindingOptions {
  askTrust?: AskTrust;
  /** Where nobody can be asked, refuses to send credentials to a new address, and does not just warn. */
  strict?: boolean;
  /**
   * For a tab: the saved requests that it may have its settings from. An address that none of them
   * has was typed by the user. Undefined where that cannot be told.
   */
  sources?: () => RequestSpec[] | undefined;
}

/** One hop of a request, and whose word it rests on. */
interface Stop extends Bound {
  /** Other ids that make this one harmless. */
  weaker?: string;
  /** The user's for this call alone. */
  isOwn: boolean;
  /** The user wrote the setting, though not the values of its variables. */
  isTyped: boolean;
}

const MOST_BOUND = 500;
const USERS = "\0";
/** An address whose host is all the user's. */
const USERS_HOST = new RegExp(`^\\s*(\\w+:/*)?${USERS}+(:(\\d+|${USERS}))?(/[^]*)?$`);
const USERS_SOURCES: Variable["source"][] = ["given", "process", "keychain", "memory"];

/** The credentials that each run was the first to use. All the addresses of that run are theirs. */
const firstUses = new WeakMap<object, Set<string>>();

/** A setting with a mark for each of the user's values, and the workspace's values that went in. */
async function unravel(
  template: string,
  { scope, files }: Sending,
  chosen: string[],
): Promise<{ marked: string; values: Variable[]; hasUsers: boolean }> {
  const isUsers = ({ source, file, name, value = "" }: Variable): boolean =>
    USERS_SOURCES.includes(source) ||
    (source === "file" &&
      !value.includes("{{") &&
      chosen.includes(choiceOf(file, `{{${name}}}`, value)));
  const all = createVariables(scope, files);
  const find: Variables["find"] = async (name) => {
    const found = await all.find(name);
    if (found?.command === undefined) return found && { ...found, secret: isUsers(found) };
    // What a command prints is as good as the command, which is not run again to see it.
    return { ...found, command: undefined, value: found.command, secret: false };
  };
  let hasUsers = false;
  const hide = ({ source }: Variable): string => {
    hasUsers = true;
    return source === "computed" ? "computed" : USERS;
  };
  const expander = createExpander(scope, { ...all, find }, { hide, lenient: true });
  const marked = withoutUser(await expander.expand(template, "the address"));
  const values = expander.used.filter(({ source }) => !["built-in", "computed"].includes(source));
  return { marked, values, hasUsers };
}

async function stopAt(
  hop: Hop,
  sending: Sending,
  { chosen }: Bindings,
  { sources }: BindingOptions,
): Promise<Stop> {
  const { scope, own, merged, spec, mask } = sending;
  const template = hop.read(merged.settings) ?? "";
  const origin = merged.origins[hop.setting];
  const { marked, values, hasUsers } = await unravel(template, sending, chosen);
  const place = hop.key(hop.read(spec) ?? "");
  const isOpen = hop.name === "address" && isPlaintext(spec);
  const isUnsaved =
    origin === undefined ||
    (origin === own[0]?.file && sources?.()?.every((one) => hop.read(one) !== template) === true);
  // A server's word changes with no file, and is then no news.
  const isSteady = values.every(({ source }) => source !== "capture");
  const suppliers = values.map(({ file, source }) => file ?? source);
  return {
    hop: hop.name,
    label:
      visible(hop.words(hop.key(mask(hop.read(spec) ?? "")))) + (isOpen ? " in plaintext" : ""),
    id: hasUsers ? undefined : shortDigest(hop.name, place, isOpen),
    weaker: hasUsers ? undefined : shortDigest(hop.name, place, true),
    parts: [
      shortDigest(hop.name, template),
      ...values.map(({ name, value = "" }) => shortDigest(name, withoutUser(value))),
    ],
    slot:
      isSteady && !hasUsers
        ? shortDigest(scope.environment, hop.name, origin, suppliers)
        : undefined,
    isOwn: USERS_HOST.test(marked) || (isUnsaved && values.length === 0),
    isTyped: isUnsaved || chosen.includes(choiceOf(origin, hop.name, template)),
  };
}

const isSet = (text = ""): boolean => text.trim() !== "" && !text.includes(UNFETCHED);

function isKnown({ id, weaker, parts }: Stop, bound: Bound[]): boolean {
  if (id !== undefined) return bound.some((one) => one.id === id || one.id === weaker);
  return bound.some((one) => parts.every((part) => one.parts.includes(part)));
}

/** Whether a file that the request stands on has changed, come or gone since a time. */
function hasChanged({ scope, files, own }: Sending, since: number): boolean {
  const paths = [...files, ...own].flatMap(({ file }) => file ?? []);
  return [...paths, DOT_ENV, ...foldersDownTo(scope.folder ?? "")].some((path) =>
    [statSync, lstatSync].some((stat) => {
      try {
        // Unlike the time of modification, no checkout or archive can set it back.
        return stat(join(scope.root, path)).ctimeMs > since;
      } catch {
        return false;
      }
    }),
  );
}

/** Binds what needs nobody's say, and gives a line of the question for each stop that does. */
async function review(
  sending: Sending,
  options: BindingOptions,
  bindings: Bindings,
  changed: () => void,
): Promise<TrustQuestion["needs"]> {
  const { scope, spec, credentials } = sending;
  const run = scope.printed ?? {};
  const firsts = firstUses.get(run) ?? new Set<string>();
  firstUses.set(run, firsts);
  const everywhere = Object.values(bindings.credentials).flatMap((one) => one?.to ?? []);
  const records = credentials.map(({ key, label }) => {
    const digest = shortDigest(key);
    if (bindings.credentials[digest] === undefined) {
      firsts.add(digest);
      changed();
    }
    const record = (bindings.credentials[digest] ??= { since: Date.now(), to: [] });
    return { label, record, isFirst: firsts.has(digest) };
  });

  const open: TrustQuestion["needs"] = [];
  for (const hop of HOPS.filter(({ read }) => isSet(read(spec)))) {
    const stop = await stopAt(hop, sending, bindings, options);
    const { weaker, isOwn, isTyped, ...bound } = stop;
    const unbound = records.filter(({ record }) => !isKnown(stop, record.to));
    if (isOwn || unbound.length === 0) continue;
    const isNewText = !everywhere.some(({ parts }) => parts[0] === stop.parts[0]);
    const isChosen = isTyped && (stop.parts.length === 1 || isNewText);
    const atSlot = everywhere.filter(({ slot }) => slot !== undefined && slot === stop.slot);
    const hasMoved = atSlot.length > 0 && !isKnown(stop, atSlot) && !firsts.has(stop.slot ?? "");
    if (atSlot.length === 0 && stop.slot !== undefined) firsts.add(stop.slot);
    const held = unbound.filter(
      ({ record, isFirst }) =>
        !isChosen && (hasMoved || (!isFirst && hasChanged(sending, record.since))),
    );
    for (const { record } of unbound.filter((one) => !held.includes(one))) {
      record.to = [...record.to, bound].slice(-MOST_BOUND);
      changed();
    }
    if (held.length === 0) continue;
    const earlier = (hasMoved ? atSlot : held.flatMap(({ record }) => record.to))
      .filter((one) => one.hop === hop.name)
      .map(({ label }) => label);
    const instead =
      earlier.length > 0 ? ` (until now: ${[...new Set(earlier)].slice(-3).join(", ")})` : "";
    open.push({
      id: shortDigest("hop", scope.environment, stop.id ?? stop.parts),
      text: `send ${visible([...new Set(held.map(({ label }) => label))].join(", "))} ${stop.label}${instead}`,
    });
  }
  return open;
}

/** Throws unless the credentials may go where the request leads. Gives what to warn of. */
export async function requireBound(
  sending: Sending,
  options: BindingOptions,
): Promise<ErrorReport[]> {
  if (sending.credentials.length === 0) return [];
  const { root } = sending.scope;
  const warnings: ErrorReport[] = [];
  const open = await withBindings(root, (bindings, changed, problem) => {
    if (problem) warnings.push(problem);
    if (sending.connects) return review(sending, options, bindings, changed);
    return review(sending, options, structuredClone(bindings), () => {});
  });
  const grants = open.length > 0 ? await readGrants(root) : [];
  const needs = open.filter(({ id }) => !grants.includes(id));
  if (needs.length === 0) return warnings;
  const question: TrustQuestion = { root, needs, hasMoved: true };
  const answer = await options.askTrust?.(question);
  if (answer === true) return warnings;
  if (answer !== "unattended")
    throw distrustError(question, "Allow it only if you expect the workspace to lead there now.");
  const fix = `If that is meant, allow it once in a terminal or in the window, or delete ${bindingsPath(root)}.`;
  if (options.strict) throw distrustError(question, fix);
  const lead = "The workspace's files have changed, and now";
  return [
    ...warnings,
    ...needs.map(({ text }): ErrorReport => ({ code: "trust", message: `${lead} ${text}.`, fix })),
  ];
}
