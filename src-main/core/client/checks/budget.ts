// What an expression may cost. It is counted in steps, so that no verdict depends on the machine.
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { type Context, createContext, Script } from "node:vm";
import { systemCode, WirecallError } from "../../errors.ts";
import { plural } from "../../text.ts";

/** A step is one name, operator or list item, or a stretch of text. It takes about 0.1 µs. */
export const MAX_STEPS = 20_000_000;
/** An evaluation pauses between the turns of a loop, so this bounds how long others can wait. */
export const MAX_STEPS_AT_ONCE = 3_000_000;
/** For work that steps underrate. */
const MAX_SECONDS = 30;
const MAX_SECONDS_AT_ONCE = 1;
const SLICE_MS = 4;
/** A save takes dozens of turns of the event loop. After a long slice, one would not be enough. */
const LONG_SLICE_MS = 30;
const LONGEST_REST_MS = 250;

const LESS_WORK = "Avoid a loop inside a loop over long lists, or read less at a time.";

export function overBudget(message: string, fix: string = LESS_WORK): WirecallError {
  return new WirecallError("limit", message, { fix });
}

export function isOverBudget(error: unknown): error is WirecallError {
  return error instanceof WirecallError && error.code === "limit";
}

/** Lets long work give way to saving, Cancel and other visitors every few milliseconds. */
export class Pacer {
  #sliceStart = performance.now();
  #workedMs = 0;
  readonly #signal: AbortSignal | undefined;

  constructor(signal?: AbortSignal) {
    this.#signal = signal;
  }

  /** The time up to the last pause, without the pauses. */
  get workedMs(): number {
    return this.#workedMs;
  }

  /** For work that resumes after waiting for something else. */
  resume(): void {
    this.#sliceStart = performance.now();
  }

  isOverdue(): boolean {
    return performance.now() - this.#sliceStart > LONG_SLICE_MS;
  }

  isDue(): boolean {
    return performance.now() - this.#sliceStart > SLICE_MS;
  }

  async pause(): Promise<void> {
    const sliceMs = performance.now() - this.#sliceStart;
    this.#workedMs += sliceMs;
    await (sliceMs > LONG_SLICE_MS ? sleep(Math.min(sliceMs, LONGEST_REST_MS)) : nextTurn());
    this.resume();
    this.#signal?.throwIfAborted();
  }
}

/** Counts the steps of one expression, and throws at the one that is too many. */
export class Budget extends Pacer {
  spent = 0;
  /** The regular expressions whose compiling has been paid for. */
  patterns: Set<string> | undefined;
  #spentAtTurn = 0;
  readonly #steps: number;

  constructor(signal?: AbortSignal, steps: number = MAX_STEPS) {
    super(signal);
    this.#steps = steps;
  }

  /** Called before the work is done. */
  spend(steps: number): void {
    this.spent += Math.ceil(steps);
    if (this.spent > this.#steps) {
      throw overBudget(
        `The expression was stopped at its budget of ${plural(this.#steps, "step")}.`,
      );
    }
    if (this.spent - this.#spentAtTurn > MAX_STEPS_AT_ONCE) {
      const budget = plural(MAX_STEPS_AT_ONCE, "step");
      throw overBudget(
        `The expression was stopped at its budget of ${budget} for one operation.`,
        "Work on a smaller text or list.",
      );
    }
  }

  /** Marks a point at which the evaluation could pause, and says whether it should. */
  turn(): boolean {
    this.#spentAtTurn = this.spent;
    if (this.workedMs > MAX_SECONDS * 1000) {
      throw overBudget(`The expression was stopped at its budget of ${MAX_SECONDS} s.`);
    }
    return this.isDue();
  }
}

let watched: { context: Context; script: Script } | undefined;

/**
 * Runs library code that cannot pause, and whose cost cannot be told beforehand. V8 stops it at the
 * limit, so `work` must leave nothing half-changed that is used again.
 */
export function underWatchdog<T>(what: string, fix: string, work: () => T): T {
  watched ??= { context: createContext(), script: new Script("work()") };
  const { context, script } = watched;
  context.work = work;
  try {
    return script.runInContext(context, { timeout: MAX_SECONDS_AT_ONCE * 1000 }) as T;
  } catch (error) {
    if (systemCode(error) !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw overBudget(`${what} was stopped at its budget of ${MAX_SECONDS_AT_ONCE} s.`, fix);
  } finally {
    context.work = undefined;
  }
}
