import { z } from "zod";
import { readingsShape } from "./bytes/readings.ts";
import type { ViewOptions } from "./state.ts";

export const viewShape: z.ZodType<ViewOptions, ViewOptions> = z.object({
  emitDefaults: z.boolean(),
  protoNames: z.boolean(),
  readings: readingsShape.optional(),
  show: z.string().optional(),
});
