import { addAbortSignal, type Readable, type Writable } from "node:stream";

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

/**
 * Resets an HTTP/2 stream with CANCEL. Node's own `close` would first end the request, and a
 * server would take half an upload for a whole one.
 */
export function cancelStream(stream: Writable): void {
  addAbortSignal(AbortSignal.abort(), stream);
}

/** Hands over what a paused stream still holds, even one that has been cut off. */
export function drain(stream: Readable, onData: (chunk: Buffer) => void): void {
  stream.off("data", onData);
  const rest =
    stream.readableLength > 0 ? (stream.read(stream.readableLength) as Buffer | null) : null;
  if (rest) onData(rest);
}
