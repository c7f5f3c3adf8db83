// What an engine remembers between calls, and never writes down.
import type { RequestSpec } from "../../core/settings.ts";
import { perEngine } from "../context.ts";
import type { EngineContext } from "../context.ts";
import type { RequestOrigin } from "../request.ts";

export interface Memory {
  /** What calls have captured, apart for each workspace and environment. */
  captured(origin?: Pick<RequestOrigin, "workspace" | "environment">): Map<string, string>;
  noteSecrets(resolved: RequestSpec, secrets: string[]): void;
  /** A call's own secrets, and those used since, as by the later messages of its stream. */
  secretsSince(resolved: RequestSpec): string[];
}

const MOST_SECRETS = 1000;

export const memoryOf: (context: EngineContext) => Memory = perEngine(() => {
  const captures = new Map<string, Map<string, string>>();
  const calls = new WeakMap<RequestSpec, { turn: number; secrets: string[] }>();
  const lastUse = new Map<string, number>();
  let turn = 0;
  return {
    captured(origin) {
      const key = JSON.stringify([origin?.workspace, origin?.environment]);
      const values = captures.get(key) ?? new Map<string, string>();
      captures.set(key, values);
      return values;
    },
    noteSecrets(resolved, secrets) {
      calls.set(resolved, { turn: ++turn, secrets });
      for (const secret of secrets) {
        lastUse.delete(secret);
        lastUse.set(secret, turn);
      }
      for (const oldest of lastUse.keys()) {
        if (lastUse.size <= MOST_SECRETS) break;
        lastUse.delete(oldest);
      }
    },
    secretsSince(resolved) {
      const own = calls.get(resolved) ?? { turn: 0, secrets: [] };
      const later = [...lastUse].filter(([, used]) => used > own.turn).map(([secret]) => secret);
      return [...own.secrets, ...later];
    },
  };
});
