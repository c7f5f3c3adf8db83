import type { Random } from "./random.ts";

interface BuiltIn {
  description: string;
  value: (random: Random) => string;
}

function uuid(random: Random): string {
  return "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx".replace(/[xy]/g, (mark) =>
    Math.floor(mark === "x" ? random() * 16 : 8 + random() * 4).toString(16),
  );
}

/** Each use gets a value of its own. */
export const BUILT_IN: Map<string, BuiltIn> = new Map<string, BuiltIn>([
  ["$uuid", { description: "A new random UUID", value: uuid }],
  ["$now", { description: "The time, as RFC 3339", value: (): string => new Date().toISOString() }],
  [
    "$timestamp",
    {
      description: "The time, in seconds since 1970",
      value: (): string => String(Math.floor(Date.now() / 1000)),
    },
  ],
  [
    "$random",
    {
      description: "A random whole number that fits an int32, from 0 up",
      value: (random): string => String(Math.floor(random() * 2 ** 31)),
    },
  ],
]);

/** `{{$env.HOME}}` reads a process variable. */
export const PROCESS_PREFIX = "$env.";

/** The process variable that holds a secret: `api-key` is API_KEY. */
export function processName(secret: string): string {
  return secret.replace(/\W/g, "_").toUpperCase();
}
