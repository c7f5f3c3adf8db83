// What the user has chosen about reading replies, kept in readings.json.
import { z } from "zod";
import { homePath } from "../../core/home.ts";
import { readStored, writeStored } from "../../core/stored.ts";
import { inTurn } from "../../core/in-turn.ts";
import { readingShape } from "./bytes/readings.ts";
import type { Choices } from "./state.ts";

const VERSION = 1;
const path = (): string => homePath("readings.json");
const turn = inTurn();

export const columnsShape: z.ZodType<string[], string[]> = z.array(z.string()).max(20);

/** An entry that this release does not understand is passed over, and stays in the file. */
function entriesOf<T>(stored: unknown, shape: z.ZodType<T>): Record<string, T> {
  const entries = Object.entries(stored ?? {}).map(([name, one]) => [
    name,
    shape.safeParse(one).data,
  ]);
  return Object.fromEntries(entries.filter(([, one]) => one !== undefined)) as Record<string, T>;
}

export async function readChoices(): Promise<Choices> {
  const stored = await turn(() => readStored(path(), VERSION));
  return {
    readings: entriesOf(stored?.readings, readingShape),
    columns: entriesOf(stored?.columns, columnsShape),
  };
}

/** With no value, the choice is forgotten. */
export function choose<Kind extends keyof Choices>(
  kind: Kind,
  name: string,
  value: Choices[Kind][string] | undefined,
): Promise<void> {
  return turn(async () => {
    const stored = await readStored(path(), VERSION);
    const group = { ...(stored?.[kind] as object | undefined), [name]: value };
    await writeStored(path(), VERSION, { ...stored, [kind]: group });
  });
}
