// Where each of a workspace's credentials has gone, and which addresses the user wrote into it.
import { systemCode, toReport, type ErrorReport } from "../errors.ts";
import { homePath } from "../home.ts";
import { inTurn } from "../in-turn.ts";
import type { RequestSettings } from "../settings.ts";
import { readStored, writeStored } from "../stored.ts";
import { HOPS } from "./hops.ts";
import { digest } from "./trust.ts";

/** One place that a credential has gone to. All but `label` are digests. */
export interface Bound {
  label: string;
  hop: string;
  /** The place itself. None where the user gave a part of it. */
  id?: string;
  /** The setting as it is written, then each value that the workspace put in it. */
  parts: string[];
  /** The environment and the files that it came from. */
  slot?: string;
}

export interface Bindings {
  /** By the credential's digest. `since` is its first use, in milliseconds since 1970. */
  credentials: Record<string, { since: number; to: Bound[] } | undefined>;
  /** See `choiceOf`. */
  chosen: string[];
}

const VERSION = 1;
const MOST_CHOSEN = 2000;

/** What could not be written, as to a read-only home. It lasts until the program ends. */
const unwritten = new Map<string, Bindings>();
const turn = inTurn();

export const shortDigest = (...parts: unknown[]): string =>
  digest(JSON.stringify(parts)).slice(0, 32);

export const bindingsPath = (root: string): string =>
  homePath("addresses", `${digest(root).slice(0, 32)}.json`);

/** Stands for a text that the user typed into a file, as a setting or as a variable's value. */
export const choiceOf = (file: string | undefined, name: string, text: string): string =>
  shortDigest(file, name, text.trim());

function isSound({ credentials, chosen }: Partial<Bindings>): boolean {
  const isBound = (bound?: Bound): boolean => Array.isArray(bound?.parts);
  const records = Object.values(credentials ?? [undefined]);
  return Array.isArray(chosen) && records.every((one) => one?.to?.every?.(isBound));
}

/** A home that cannot be reached is an empty one. A damaged file is a `problem`, and is left alone. */
async function read(path: string): Promise<{ bindings: Bindings; problem?: ErrorReport }> {
  const held = unwritten.get(path);
  const bindings = held ?? { credentials: {}, chosen: [] };
  try {
    const stored = (await readStored(path, VERSION)) as Partial<Bindings> | undefined;
    if (stored === undefined) return { bindings };
    if (isSound(stored)) return { bindings: held ?? (stored as Bindings) };
    const fix = "Move it away to start afresh.";
    return { bindings, problem: { code: "file", message: `${path} is damaged.`, fix } };
  } catch (error) {
    const isUnreachable = systemCode((error as Error).cause) !== undefined;
    return { bindings, problem: isUnreachable ? undefined : toReport(error) };
  }
}

/** Runs `use` on a workspace's bindings, one caller at a time, and stores them if it calls `changed`. */
export function withBindings<T>(
  root: string,
  use: (bindings: Bindings, changed: () => void, problem?: ErrorReport) => T | Promise<T>,
): Promise<T> {
  const path = bindingsPath(root);
  return turn(async () => {
    const { bindings, problem } = await read(path);
    let isChanged = false;
    const result = await use(bindings, () => (isChanged = true), problem);
    if (!isChanged) return result;
    const { credentials, chosen } = bindings;
    const isHeld = problem !== undefined || unwritten.has(path);
    const hold = (): unknown => unwritten.set(path, bindings);
    if (isHeld) hold();
    else await writeStored(path, VERSION, { workspace: root, credentials, chosen }).catch(hold);
    return result;
  });
}

async function noteChoices(root: string, choices: string[]): Promise<void> {
  if (choices.length === 0) return;
  await withBindings(root, (bindings, changed) => {
    bindings.chosen = [...new Set([...choices, ...bindings.chosen])].slice(0, MOST_CHOSEN);
    changed();
  });
}

/** For settings that the user is saving into a file: the addresses that they changed are their own. */
export function noteChosenSettings(
  root: string,
  file: string,
  old: RequestSettings,
  edited: RequestSettings,
): Promise<void> {
  const choices = HOPS.flatMap(({ name, read: textOf }) => {
    const text = textOf(edited);
    return text && text !== textOf(old) ? [choiceOf(file, name, text)] : [];
  });
  return noteChoices(root, choices);
}

export function noteChosenVariable(
  root: string,
  file: string,
  name: string,
  value: string,
): Promise<void> {
  return noteChoices(root, [choiceOf(file, `{{${name}}}`, value)]);
}
