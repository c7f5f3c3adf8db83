// How the user reads replies: the reading of each bytes field, and each method's pinned columns.
import type { Choices, Reading } from "#main/engine/calls/state.ts";
import { engine } from "../../bridge/engine.ts";
import { host } from "../../bridge/host.ts";
import { createStore, type Store } from "../../ui/store.svelte.ts";
import { showError } from "../../ui/toasts.ts";

export const MOST_COLUMNS = 8;
const NO_COLUMNS: string[] = [];

/** A page that is held to one server keeps them only for as long as it is open. */
export const choices: Store<Choices> = createStore<Choices>({ readings: {}, columns: {} });

if (!host.restricted) engine.calls.choices().then((stored) => choices.setState(stored), showError);

export function columnsOf(method: string): string[] {
  return choices.state.columns[method] ?? NO_COLUMNS;
}

/** With no reading, the field reads as whatever it plainly is. */
export async function chooseReading(field: string, reading: Reading | undefined): Promise<void> {
  const { [field]: _, ...others } = choices.getState().readings;
  choices.setState({ readings: reading ? { ...others, [field]: reading } : others });
  if (!host.restricted) await engine.calls.chooseReading({ field, reading });
}

export async function pinColumn(method: string, column: string, isPinned: boolean): Promise<void> {
  const all = choices.getState().columns;
  const others = (all[method] ?? []).filter((one) => one !== column);
  const columns = isPinned ? [...others, column] : others;
  choices.setState({ columns: { ...all, [method]: columns } });
  if (!host.restricted) await engine.calls.chooseColumns({ method, columns });
}

/** Its last name, or more of its path where another column ends alike. */
export function columnTitle(column: string, columns: string[]): string {
  const lastOf = (path: string): string => /\.(\w+(?:\[[^\]]*\])*)$/.exec(path)?.[1] ?? path;
  const isShared = columns.some((other) => other !== column && lastOf(other) === lastOf(column));
  return isShared ? column.replace(/^message\./, "") : lastOf(column);
}
