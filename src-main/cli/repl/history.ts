import { messageOf } from "../../core/errors.ts";
import { homePath } from "../../core/home.ts";
import { readPreferences } from "../../core/preferences.ts";
import { readStored, writeStored } from "../../core/stored.ts";
import { warn } from "../output.ts";

const VERSION = 1;
const MOST_LINES = 500;
/** A header's value may be a credential, also after a mistyped command. */
const MAY_HOLD_SECRET = /^\s*header\b|[=:]/;

export interface History {
  /** The newest first. */
  lines: string[];
  add(line: string): Promise<void>;
}

const withNewest = (lines: string[], line: string): string[] =>
  [line, ...lines.filter((each) => each !== line)].slice(0, MOST_LINES);

async function readLines(path: string): Promise<string[]> {
  const lines = (await readStored(path, VERSION))?.lines;
  return Array.isArray(lines) ? lines.filter((line) => typeof line === "string") : [];
}

/** Commands alone are kept, and never what is typed for a field. */
export async function openHistory(): Promise<History> {
  const path = homePath("repl-history.json");
  let keeps = (await readPreferences()).keepHistory;
  const giveUp = (error: unknown): string[] => {
    keeps = false;
    warn(`This session's history is not kept. ${messageOf(error)}`);
    return [];
  };
  const history: History = {
    lines: keeps ? await readLines(path).catch(giveUp) : [],
    async add(line) {
      history.lines = withNewest(history.lines, line);
      if (!keeps || MAY_HOLD_SECRET.test(line)) return;
      // Read again, since another REPL may have added to it.
      await readLines(path)
        .then((lines) => writeStored(path, VERSION, { lines: withNewest(lines, line) }))
        .catch(giveUp);
    },
  };
  return history;
}
