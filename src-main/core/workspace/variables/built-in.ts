import type { Random } from "./random.ts";
import { BRACES } from "./template.ts";

/** What the values of one request are made from. */
export interface Occasion {
  random: Random;
  /** One instant for the whole request, so that a signature and its timestamp agree. */
  now: Date;
  isSeeded: boolean;
}

export type Maker = (occasion: Occasion) => string | Promise<string>;

function uuid({ random }: Occasion): string {
  return "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx".replace(/[xy]/g, (mark) =>
    Math.floor(mark === "x" ? random() * 16 : 8 + random() * 4).toString(16),
  );
}

const below =
  (limit: number): Maker =>
  (occasion) =>
    String(Math.floor(occasion.random() * limit));
const UUID = { description: "A new random UUID", make: uuid };
const NOW = {
  description: "The time, as RFC 3339",
  make: ({ now }: Occasion) => now.toISOString(),
};

/** Those that need no library. The others are in made-up.ts. */
export const BUILT_IN: Map<string, { description: string; make: Maker }> = new Map(
  Object.entries<{ description: string; make: Maker }>({
    $uuid: UUID,
    $now: NOW,
    $timestamp: {
      description: "The time, in seconds since 1970",
      make: ({ now }) => String(Math.floor(now.getTime() / 1000)),
    },
    $random: {
      description: "A random whole number that fits an int32, from 0 up",
      make: below(2 ** 31),
    },
    [BRACES]: { description: "A literal {{", make: () => "{{" },
    $guid: UUID,
    $randomUUID: UUID,
    $isoTimestamp: NOW,
    $randomInt: { description: "A random whole number from 0 to 1000", make: below(1001) },
  }),
);

/** `$randomFirstName` is "A made-up first name". */
export function describeBuiltIn(name: string): string {
  const words = name
    .replace(/^\$random/, "")
    .replace(/[A-Z][a-z]+/g, (word) => ` ${word.toLowerCase()}`);
  return BUILT_IN.get(name)?.description ?? `A made-up ${words.trim()}`;
}

/** `{{$env.HOME}}` reads a process variable. */
export const PROCESS_PREFIX = "$env.";

/** The process variable that holds a secret: `api-key` is API_KEY. */
export function processName(secret: string): string {
  return secret.replace(/\W/g, "_").toUpperCase();
}
