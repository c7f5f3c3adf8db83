import { z } from "zod";
import type { SchemaOptions } from "../core/client/pool.ts";
import type { RequestSpec } from "../core/settings.ts";
import type { Standing } from "../core/workspace/inherit.ts";
import { requestSpecShape } from "../core/workspace/shapes.ts";

/** Where a request belongs, which decides what it inherits. */
export interface RequestOrigin {
  /** The workspace's folder. */
  workspace: string;
  /** The request's file in it. A draft has none. */
  file?: string;
  /** The folder that a draft inherits from, in the same form. */
  folder?: string;
  environment?: string;
  /** For a tab with an address of its own: whether it takes the defaults there. */
  defaults?: Standing["defaults"];
  /** The server that the tab's unsaved settings were entered for, where variables decide that. */
  boundTo?: string;
}

/** A request as a tab holds it: nothing inherited yet, and its variables still in place. */
export interface TabRequest {
  spec: RequestSpec;
  origin?: RequestOrigin;
}

export const originShape: z.ZodType<RequestOrigin, RequestOrigin> = z.object({
  workspace: z.string(),
  file: z.string().optional(),
  folder: z.string().optional(),
  environment: z.string().optional(),
  defaults: z.enum(["always", "brought", "if-same-server"]).optional(),
  boundTo: z.string().optional(),
});

export const tabRequestShape: z.ZodType<TabRequest, TabRequest> = z.object({
  spec: requestSpecShape,
  origin: originShape.optional(),
});

/**
 * How an operation that the page runs by itself gets a request's schema. A pull may have changed a
 * workspace's address a moment ago, and that server must not be asked unless the user says so.
 */
export function inBackground({ origin }: TabRequest, signal: AbortSignal): SchemaOptions {
  return { signal, knownOnly: origin !== undefined };
}
