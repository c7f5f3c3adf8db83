// How each connection last fared, for the window to show without connecting again.
import type { Trace } from "../connection/trace.ts";
import type { ConnectionSettings, Interaction } from "../settings.ts";
import { routeKey } from "../sharing.ts";
import type { Diagnosis } from "./report.ts";

const MAX_KEPT = 64;

/** A working connection's report is made only when somebody looks. */
export type Outcome = { worked: Trace } | { report: Diagnosis };

interface Ledger {
  outcomes: Map<string, Outcome>;
  listeners: Set<() => void>;
}

const ledgers = new WeakMap<Interaction, Ledger>();

function ledgerOf(interaction: Interaction): Ledger {
  const ledger = ledgers.get(interaction) ?? { outcomes: new Map(), listeners: new Set() };
  ledgers.set(interaction, ledger);
  return ledger;
}

export function outcomeRecorder(
  interaction: Interaction,
  settings: ConnectionSettings,
): (outcome: Outcome) => void {
  const { outcomes, listeners } = ledgerOf(interaction);
  const key = routeKey(settings);
  return (outcome) => {
    const before = outcomes.get(key);
    if (before && "worked" in before && "worked" in outcome && before.worked === outcome.worked)
      return;
    outcomes.delete(key);
    outcomes.set(key, outcome);
    for (const oldest of [...outcomes.keys()].slice(0, -MAX_KEPT)) outcomes.delete(oldest);
    for (const listener of listeners) listener();
  };
}

export function latestOutcome(
  interaction: Interaction,
  settings: ConnectionSettings,
): Outcome | undefined {
  return ledgerOf(interaction).outcomes.get(routeKey(settings));
}

export function watchOutcomes(
  interaction: Interaction,
  listener: () => void,
  signal: AbortSignal,
): void {
  const { listeners } = ledgerOf(interaction);
  listeners.add(listener);
  signal.addEventListener("abort", () => listeners.delete(listener));
}
