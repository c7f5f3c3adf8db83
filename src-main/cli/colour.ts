const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, cyan: 36 } as const;

export type Colour = keyof typeof CODES;
export type StreamName = "stdout" | "stderr";

export function usesColour(stream: StreamName): boolean {
  return process[stream].isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
}

/** Colours text for a terminal, and leaves it alone for a pipe. Make the text safe first. */
export function paint(stream: StreamName, colour: Colour, text: string): string {
  return usesColour(stream) ? `\x1b[${CODES[colour]}m${text}\x1b[0m` : text;
}

const JSON_TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*")(:)?|-?\d[\d.eE+-]*|true|false|null/g;
// Past this, nobody reads the colours, and a long string could exhaust the pattern's stack.
const MAX_PAINTED_CHARS = 1_000_000;

export function paintJson(json: string): string {
  if (!usesColour("stdout") || json.length > MAX_PAINTED_CHARS) return json;
  return json.replace(JSON_TOKEN, (token, string?: string, colon?: string) => {
    if (string === undefined) return paint("stdout", "yellow", token);
    return colon ? `${paint("stdout", "blue", string)}:` : paint("stdout", "green", string);
  });
}
