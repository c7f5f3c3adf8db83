// The chance behind made-up values. With a seed it repeats.
import { createHash, randomBytes } from "node:crypto";

/** Gives a number from 0 up to 1, as `Math.random` does. */
export type Random = () => number;

/** One request's share of a run's seed. It does not depend on which other requests ran. */
export function seedFor(seed: number | string, path: string, row?: number): string {
  return JSON.stringify([String(seed), path, row ?? null]);
}

export function createRandom(seed?: string): Random {
  let count = 0;
  return () => {
    const bytes =
      seed === undefined
        ? randomBytes(6)
        : createHash("sha256").update(`${count++} ${seed}`).digest();
    return bytes.readUIntBE(0, 6) / 2 ** 48;
  };
}
