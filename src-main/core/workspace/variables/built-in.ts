/** Each use gets a value of its own. */
export const BUILT_IN: Map<string, { description: string; value: () => string }> = new Map([
  ["$uuid", { description: "A new random UUID", value: (): string => crypto.randomUUID() }],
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
      value: (): string => String(Math.floor(Math.random() * 2 ** 31)),
    },
  ],
]);

/** `{{$env.HOME}}` reads a process variable. */
export const PROCESS_PREFIX = "$env.";

/** The process variable that holds a secret: `api-key` is API_KEY. */
export function processName(secret: string): string {
  return secret.replace(/\W/g, "_").toUpperCase();
}
