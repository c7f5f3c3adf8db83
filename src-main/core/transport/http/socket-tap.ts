import type { Socket } from "node:net";
import { Duplex } from "node:stream";
import { writeTo } from "./node-streams.ts";

export interface TapListener {
  received(chunk: Buffer): void;
  sent(chunk: Buffer): void;
  /** The server has closed the socket, or it has failed. What it sent before is still passed on. */
  closed(): void;
}

/** A stream that stands in for the socket, and shows the bytes that pass in both directions. */
export function tapSocket(socket: Socket, listener: TapListener): Duplex {
  const tap: Duplex = new Duplex({
    read: () => void socket.resume(),
    writev(chunks, done) {
      const bytes = Buffer.concat(chunks.map(({ chunk }) => chunk as Buffer));
      listener.sent(bytes);
      const full = writeTo(socket, bytes);
      if (full) void full.then(() => done());
      else done();
    },
    final(done) {
      socket.end();
      done();
    },
    destroy(error, done) {
      socket.destroy();
      done(error);
    },
  });

  /** HTTP/2 pauses in the middle of a chunk while it writes, and would lose the rest at an end. */
  function endWhenRead(): void {
    if (tap.destroyed) return;
    if (tap.isPaused()) tap.once("resume", () => setImmediate(endWhenRead));
    else if (tap.readableLength > 0) setImmediate(endWhenRead);
    else tap.push(null);
  }

  socket.on("data", (chunk: Buffer) => {
    listener.received(chunk);
    if (!tap.push(chunk)) socket.pause();
  });
  const onClose = (): void => {
    socket.off("end", onClose).off("close", onClose).destroy();
    listener.closed();
    setImmediate(endWhenRead);
  };
  if (socket.destroyed) onClose();
  else socket.on("end", onClose).on("close", onClose).resume();
  return tap;
}
