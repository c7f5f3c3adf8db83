import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { decodeChunks } from "../../core/codec/body/split.ts";
import { createBacklog } from "./backlog.ts";
import type { Answer, Console } from "./console.ts";

// What a script writes on a line of its own, in place of pressing the keys.
const CONTROL_LINES = new Map<string, Answer>([
  ["\x03", "skip"],
  ["\x04", "end"],
]);

/** Reads piped lines, and shows no prompts. */
export function openScript(interrupted: AbortSignal): Console {
  const lines = createBacklog<string | Error>();
  const input = Readable.from(decodeChunks(process.stdin));
  const reader = createInterface({ input, crlfDelay: Infinity })
    .on("line", (line) => lines.push(line))
    .on("error", (error: Error) => lines.push(error))
    .on("close", () => lines.end());
  return {
    attended: false,
    async ask({ signal }) {
      const line = await lines.take(signal ? AbortSignal.any([signal, interrupted]) : interrupted);
      if (line instanceof Error) throw line;
      return line === undefined ? "end" : (CONTROL_LINES.get(line) ?? { line });
    },
    above: (print) => print(),
    cancellable: (work) => work(interrupted),
    aside: (prompt) => prompt(),
    close: () => reader.close(),
  };
}
