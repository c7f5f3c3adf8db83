// History is lines of JSON in numbered files. It only grows at its end, and sheds its oldest file.
import { appendFile, readdir, readFile, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { fileError } from "../../core/files.ts";
import { homePath, makePrivateFolder } from "../../core/home.ts";
import { MIB } from "../../core/limits.ts";
import { type EngineContext, perEngine } from "../context.ts";
import { inTurn } from "../../core/in-turn.ts";
import type { HistoryEntry } from "./entry.ts";

export interface History {
  append(entry: HistoryEntry, maxBytes: number): Promise<void>;
  /** The newest first. Every word of `query` must occur in an entry, in any letter case. */
  entries(query: string): AsyncIterable<HistoryEntry>;
  remove(id: string): Promise<void>;
  clear(): Promise<void>;
  watch(listener: () => void, signal: AbortSignal): void;
}

const VERSION = 1;
const FILE = /^\d{8}\.ndjson$/;
const LARGEST_FILE_BYTES = 2 * MIB;
/** With this many files or more, shedding one loses little. */
const LEAST_FILES = 8;

const folder = (): string => homePath("history");
const fileName = (number: number): string => `${String(number).padStart(8, "0")}.ndjson`;
const sizeOf = (name: string): Promise<number> =>
  stat(join(folder(), name)).then(
    ({ size }) => size,
    () => 0,
  );
const readLines = (name: string): Promise<string[]> =>
  readFile(join(folder(), name), "utf8").then(
    (text) => text.split("\n"),
    () => [],
  );

async function newestFirst(): Promise<string[]> {
  const names = await readdir(folder()).catch(() => []);
  return names
    .filter((name) => FILE.test(name))
    .sort()
    .reverse();
}

/** A line that a crash cut short, or that a newer release wrote, is passed over. */
function parseLine(line: string): HistoryEntry | undefined {
  try {
    const { version, ...entry } = JSON.parse(line) as HistoryEntry & { version: unknown };
    if (version !== VERSION || !Array.isArray(entry.messages)) return undefined;
    // The first release noted the environment only with the request.
    return { environment: entry.request.origin?.environment, ...entry };
  } catch {
    return undefined;
  }
}

function textOf(value: unknown): string {
  if (typeof value === "object" && value !== null)
    return Object.values(value).map(textOf).join("\n");
  return typeof value === "string" ? value : "";
}

async function* search(query: string): AsyncIterable<HistoryEntry> {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const escaped = words.map((word) => JSON.stringify(word).slice(1, -1));
  const holdsAll = (text: string, wanted: string[]): boolean => {
    const lower = wanted.length > 0 ? text.toLowerCase() : "";
    return wanted.every((word) => lower.includes(word));
  };
  for (const name of await newestFirst()) {
    for (const line of (await readLines(name)).reverse()) {
      // The raw line sifts quickly, but its keys would match too.
      const entry = line !== "" && holdsAll(line, escaped) ? parseLine(line) : undefined;
      if (entry && (words.length === 0 || holdsAll(textOf(entry), words))) yield entry;
    }
  }
}

async function shed(room: number): Promise<void> {
  for (const name of await newestFirst()) {
    room -= await sizeOf(name);
    if (room < 0) await rm(join(folder(), name), { force: true });
  }
}

async function remove(id: string): Promise<void> {
  const { writeFile } = await import("atomically");
  for (const name of await newestFirst()) {
    const lines = await readLines(name);
    const others = lines.filter((line) => !line.includes(id) || parseLine(line)?.id !== id);
    if (others.length < lines.length)
      return writeFile(join(folder(), name), others.join("\n"), { mode: 0o600 });
  }
}

function createHistory(): History {
  const listeners = new Set<() => void>();
  const turn = inTurn();
  let shedFor: string | undefined;

  async function append(entry: HistoryEntry, maxBytes: number): Promise<void> {
    // The line break comes first, so that a line which a crash cut short spoils no other.
    const line = Buffer.from(`\n${JSON.stringify({ version: VERSION, ...entry })}`);
    const fileBytes = Math.min(LARGEST_FILE_BYTES, maxBytes / LEAST_FILES);
    let [name] = await newestFirst();
    if (name === undefined || (await sizeOf(name)) + line.length > fileBytes) {
      makePrivateFolder(folder());
      name = fileName(Number.parseInt(name ?? "0") + 1);
    }
    // Room is made for the whole of the newest file, once.
    if (shedFor !== `${name} ${maxBytes}`)
      await shed(maxBytes - Math.max(fileBytes, line.length) + (await sizeOf(name)));
    shedFor = `${name} ${maxBytes}`;
    await appendFile(join(folder(), name), line, { mode: 0o600 });
  }

  const change = (work: () => Promise<void>): Promise<void> =>
    turn(async () => {
      await work().catch((cause: unknown) => Promise.reject(fileError(cause, "write", folder())));
      for (const listener of listeners) listener();
    });

  return {
    append: (entry, maxBytes) => change(() => append(entry, maxBytes)),
    async *entries(query) {
      await turn(() => {});
      yield* search(query);
    },
    remove: (id) => change(() => remove(id)),
    clear: () => change(() => rm(folder(), { recursive: true, force: true })),
    watch(listener, signal) {
      listeners.add(listener);
      signal.addEventListener("abort", () => listeners.delete(listener));
    },
  };
}

export const historyOf: (context: EngineContext) => History = perEngine(createHistory);
