import type { Readable, Writable } from "node:stream";

/** A promise if the stream is full, until it takes more or never will. A failure shows on reading. */
export function writeTo(stream: Writable, bytes: Uint8Array): Promise<void> | undefined {
  if (stream.destroyed || stream.writableEnded || stream.write(bytes)) return undefined;
  return new Promise((resolve) => {
    const done = (): void => {
      stream.off("drain", done).off("close", done);
      resolve();
    };
    stream.on("drain", done).on("close", done);
  });
}

/** Hands over what a paused stream still holds, even one that has been cut off. */
export function drain(stream: Readable, onData: (chunk: Buffer) => void): void {
  stream.off("data", onData);
  const rest =
    stream.readableLength > 0 ? (stream.read(stream.readableLength) as Buffer | null) : null;
  if (rest) onData(rest);
}
