import { createInterface } from "node:readline";

export interface Question {
  prompt: string;
  /** What the up arrow goes through, the nearest first. */
  history?: string[];
  /** The words that could stand last on a line that starts so. */
  complete?: (line: string) => string[] | Promise<string[]>;
  /** Withdraws the question, which then counts as ended. */
  signal?: AbortSignal;
}

/** `skip` is Ctrl+C, and `end` is Ctrl+D or the end of the input. */
export type Answer = { line: string } | "skip" | "end";

/** Where the REPL's lines come from: a person's keys, or a script. */
export interface Console {
  readonly attended: boolean;
  ask(question: Question): Promise<Answer>;
  /** Runs something that prints, without spoiling the line being typed. */
  above<T>(print: () => T): T;
  /** Runs work that Ctrl+C cancels whenever no question is open. */
  cancellable<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T>;
  /** Hands the keyboard to another prompt. */
  aside<T>(prompt: () => Promise<T>): Promise<T>;
  close(): void;
}

/** Holds what was typed ahead, so that none of it is lost between two questions. */
export interface Backlog<T> {
  items: T[];
  push(item: T): void;
  end(): void;
  /** Undefined once the input has ended, or the signal has aborted. */
  take(signal?: AbortSignal): Promise<T | undefined>;
}

export function createBacklog<T>(): Backlog<T> {
  const items: T[] = [];
  let ended = false;
  let wake = (): void => undefined;
  return {
    items,
    push(item) {
      items.push(item);
      wake();
    },
    end() {
      ended = true;
      wake();
    },
    async take(signal) {
      if (items.length === 0 && !ended && !signal?.aborted) {
        await new Promise<void>((resolve) => {
          wake = resolve;
          signal?.addEventListener("abort", wake);
        });
        signal?.removeEventListener("abort", wake);
      }
      return signal?.aborted ? undefined : items.shift();
    },
  };
}

// What a script writes on a line of its own, in place of pressing the keys.
const CONTROL_LINES = new Map<string, Answer>([
  ["\x03", "skip"],
  ["\x04", "end"],
]);

/** Reads piped lines, and shows no prompts. */
export function openScript(interrupted: AbortSignal): Console {
  const lines = createBacklog<string>();
  const reader = createInterface({ input: process.stdin, crlfDelay: Infinity });
  reader
    .on("line", (line) => lines.push(line.replace(/^\ufeff/, "")))
    .on("close", () => lines.end());
  return {
    attended: false,
    async ask({ signal }) {
      const line = await lines.take(signal ? AbortSignal.any([signal, interrupted]) : interrupted);
      return line === undefined ? "end" : (CONTROL_LINES.get(line) ?? { line });
    },
    above: (print) => print(),
    cancellable: (work) => work(interrupted),
    aside: (prompt) => prompt(),
    close: () => reader.close(),
  };
}
