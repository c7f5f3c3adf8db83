// Which needs have run, and whether what they gave still holds.

export interface Ledger {
  note(path: string, passed: boolean, captured: Iterable<string>): void;
  /** Makes these run again, as after a call that ended UNAUTHENTICATED. */
  expire(paths: Iterable<string>): void;
  /** Whether a need must run now. `beside` are all the needs of the request that asks. */
  isDue(path: string, beside: string[]): boolean;
  hasFailed(path: string): boolean;
  /** Whether some request has needed it, and it need not run again. */
  isSettled(path: string): boolean;
}

/** `values` are the captures that requests go out with. */
export function createLedger(values: ReadonlyMap<string, string>): Ledger {
  const ran = new Map<string, { passed: boolean; names: string[] }>();
  const needed = new Set<string>();
  /** The request that last captured each name. */
  const sources = new Map<string, string>();

  /** One need may replace another's capture, as an admin's login does a customer's token. */
  function isGone(name: string, beside: string[]): boolean {
    const source = sources.get(name) ?? "";
    return !values.has(name) || (needed.has(source) && !beside.includes(source));
  }

  return {
    note(path, passed, captured) {
      const names = [...captured];
      ran.set(path, { passed, names });
      for (const name of names) sources.set(name, path);
    },
    expire(paths) {
      for (const path of paths) ran.delete(path);
    },
    isDue(path, beside) {
      needed.add(path);
      const last = ran.get(path);
      return !last || (last.passed && last.names.some((name) => isGone(name, beside)));
    },
    hasFailed: (path) => ran.get(path)?.passed === false,
    isSettled: (path) => needed.has(path) && ran.has(path),
  };
}

export function isMet(ledger: Ledger, path: string, beside: string[]): boolean {
  return !ledger.isDue(path, beside) && !ledger.hasFailed(path);
}
