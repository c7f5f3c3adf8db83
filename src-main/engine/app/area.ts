import { stat } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { z } from "zod";
import { inTurn } from "../../core/in-turn.ts";
import { fileError } from "../../core/files.ts";
import { PREFERENCE_RANGES } from "../../core/limits.ts";
import { changePreferences, readPreferences } from "../../core/preferences.ts";
import { ownerOf } from "../../core/workspace/files/find.ts";
import { isYaml } from "../../core/workspace/files/layout.ts";
import type { EngineContext } from "../context.ts";
import { operation, untilAborted, type Invocation } from "../operation.ts";

/** What a path handed to the window turned out to be. */
export interface OpenedPath {
  kind: "workspace" | "proto" | "protoset" | "capture";
  path: string;
}

const within = ([least, most]: readonly [number, number]): z.ZodInt => z.int().min(least).max(most);

const preferenceChanges = z
  .strictObject({
    theme: z.enum(["system", "light", "dark"]),
    fontSize: within(PREFERENCE_RANGES.fontSize),
    wordWrap: z.boolean(),
    stacked: z.boolean(),
    emitDefaults: z.boolean(),
    protoNames: z.boolean(),
    maxMessageMiB: within(PREFERENCE_RANGES.maxMessageMiB),
    maxDescriptorSetMiB: within(PREFERENCE_RANGES.maxDescriptorSetMiB),
    maxLogMiB: within(PREFERENCE_RANGES.maxLogMiB),
    keepHistory: z.boolean(),
    maxHistoryMiB: within(PREFERENCE_RANGES.maxHistoryMiB),
  })
  .partial();

async function identify(path: string): Promise<OpenedPath> {
  const stats = await stat(path).catch((cause: unknown) => {
    throw fileError(cause, "open", path);
  });
  if (stats.isDirectory()) {
    return { kind: ownerOf(path) === undefined ? "proto" : "workspace", path };
  }
  if (basename(path) === "wirecall.yaml") return { kind: "workspace", path: dirname(path) };
  if (isYaml(path) && ownerOf(path) !== undefined) return { kind: "workspace", path };
  if (/\.har$/i.test(path)) return { kind: "capture", path };
  return { kind: /\.proto$/i.test(path) ? "proto" : "protoset", path };
}

export function createArea(context: EngineContext) {
  let demo: Promise<string> | undefined;
  const saving = inTurn();

  async function startDemo(): Promise<string> {
    const server = await (await import("../../demo/server.ts")).startDemo();
    context.closed.addEventListener("abort", () => void server.stop());
    return server.address;
  }

  return {
    preferences: operation(z.void(), readPreferences),
    changePreferences: operation(preferenceChanges, (changes) =>
      saving(() => changePreferences(changes)),
    ),
    warnings: operation(z.void(), (_, { signal, update }: Invocation<string>) => {
      context.onWarning(update, signal);
      return untilAborted(signal);
    }),
    identify: operation(z.array(z.string()), (paths) => Promise.all(paths.map(identify))),
    /** Starts the sample server, once, and gives its address. */
    startDemo: operation(z.void(), () => (demo ??= startDemo())),
  };
}
