// Tells a caller of a value that went upstream, or comes back, as another than it was.
import type { ServerResponse } from "node:http";

const HEADER = "wirecall-warning";
/** Proxies and clients refuse large headers. */
const MOST_WARNINGS = 5;

export interface Warnings {
  add: (text: string) => void;
  /** Those that came after the headers had gone, as trailers. */
  readonly late: [name: string, value: string][];
}

/** Quoted text may hold anything, so a header gets it in ASCII. */
export function warningsOf(response: ServerResponse): Warnings {
  const told: string[] = [];
  const late: Warnings["late"] = [];
  function add(text: string): void {
    if (told.length >= MOST_WARNINGS || told.includes(text)) return;
    told.push(text);
    const value = text
      .replaceAll("…", "...")
      .replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
    if (response.headersSent) late.push([HEADER, value]);
    else response.appendHeader(HEADER, value);
  }
  return { add, late };
}
