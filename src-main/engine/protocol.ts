// What crosses between a page and the engine, over IPC or a WebSocket alike.
import type { ErrorReport } from "../core/errors.ts";

export type ToEngine =
  /** `operation` is `area.name`. */
  { id: number; operation: string; input: unknown } | { id: number; cancel: true };

export type FromEngine =
  | { type: "update"; id: number; update: unknown }
  | { type: "result"; id: number; result: unknown }
  | { type: "error"; id: number; error: ErrorReport }
  /** The engine died. Every open operation is lost, and a new engine is taking over. */
  | { type: "restarted"; reason: string };
