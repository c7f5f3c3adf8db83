import { safeLine } from "./safe-text.ts";

// Work that is done sooner would only make the line flicker.
const QUIET_MS = 400;
const CLEAR_LINE = "\r\x1b[K";

export interface Progress {
  show: (progress: { done: number; total: number; label: string }) => void;
  clear: () => void;
}

/** One line of standard error that is rewritten, on a terminal alone. */
export function startProgress(): Progress {
  const { stderr } = process;
  const started = performance.now();
  let shown = false;
  return {
    show({ done, total, label }) {
      if (!stderr.isTTY || process.env.TERM === "dumb") return;
      if (performance.now() - started < QUIET_MS) return;
      const text = safeLine(total > 0 ? `${label} (${done} of ${total})` : label);
      stderr.write(CLEAR_LINE + text.slice(0, (stderr.columns || 80) - 1));
      shown = true;
    },
    clear() {
      if (shown) stderr.write(CLEAR_LINE);
      shown = false;
    },
  };
}
