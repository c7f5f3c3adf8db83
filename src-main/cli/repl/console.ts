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
