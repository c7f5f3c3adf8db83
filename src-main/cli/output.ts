import { systemCode } from "../core/errors.ts";
import { fileError } from "../core/files.ts";
import { onHomeWarning } from "../core/home.ts";
import { type Colour, paint } from "./colour.ts";
import { inReadingOrder, safeText } from "./safe-text.ts";

/**
 * Writes to standard output, and waits while the reader is behind. Bytes go as they are. Text may
 * hold colours, but nothing that reorders it.
 */
export async function write(data: string | Uint8Array): Promise<void> {
  if (process.stdout.write(typeof data === "string" ? inReadingOrder(data) : data)) return;
  await new Promise((resolve) => process.stdout.once("drain", resolve));
}

/** A result: safe text and a line break, to standard output. */
export function print(text: string): Promise<void> {
  return write(`${safeText(text)}\n`);
}

/** Anything but a result: safe text and a line break, to standard error. */
export function note(text: string, colour?: Colour): void {
  const safe = safeText(text);
  process.stderr.write(`${colour ? paint("stderr", colour, safe) : safe}\n`);
}

export function warn(text: string): void {
  process.stderr.write(`${paint("stderr", "yellow", "Warning:")} ${safeText(text)}\n`);
}

/** A reader that leaves, as `head` does, ends the program quietly. Any other failure is told. */
export function guardOutput(): void {
  onHomeWarning(warn);
  process.stderr.on("error", () => undefined);
  process.stdout.on("error", (error) => {
    if (["EPIPE", "ECONNRESET", "EOF"].includes(systemCode(error) ?? "")) process.exit();
    note(`Error: ${fileError(error, "write to", "standard output").message}`);
    process.exit(1);
  });
}

/** Exits without waiting for idle connections or for input that nobody will read. */
export async function exitWhenFlushed(): Promise<never> {
  for (const stream of [process.stdout, process.stderr]) {
    await new Promise((resolve) => stream.write("", resolve));
  }
  // A failed write reports itself a moment after its callback.
  await new Promise(setImmediate);
  process.exit();
}
