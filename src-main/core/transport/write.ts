import type { Writable } from "node:stream";

/** Resolves when the stream takes more, or never will. A failure shows on the reading side. */
export async function writeTo(stream: Writable, bytes: Uint8Array | string): Promise<void> {
  if (stream.destroyed || stream.writableEnded || stream.write(bytes)) return;
  await new Promise<void>((resolve) => {
    const done = (): void => {
      stream.off("drain", done).off("close", done);
      resolve();
    };
    stream.on("drain", done).on("close", done);
  });
}
