import type { Printer } from "../../core/codec/print/message.ts";
import { WirecallError } from "../../core/errors.ts";
import type { MetadataEntry } from "../../core/settings.ts";
import type { CallEvent, Status } from "../../core/transport/call.ts";

// Text is handed on in pieces of about this size, so that a long batch is never held whole.
const PIECE_CHARS = 32 * 1024;

/** How one front end shows a call while it runs. */
export interface View {
  printer: Printer;
  /** A printed message with all that surrounds it. `index` counts from 0. */
  frame(text: string, index: number, bytes: Uint8Array): string;
  /** The call waits for it, so a slow reader slows the server. */
  write(text: string): void | Promise<void>;
  headers?(metadata: MetadataEntry[]): void | Promise<void>;
}

export interface Outcome {
  status: Status;
  trailers: MetadataEntry[];
  sent: number;
  received: number;
}

async function show(view: View, messages: Uint8Array[], index: number): Promise<void> {
  let piece = "";
  try {
    for (const bytes of messages) {
      const text = view.printer.print(bytes);
      piece += view.frame(typeof text === "string" ? text : await text, index++, bytes);
      if (piece.length < PIECE_CHARS) continue;
      const full = piece;
      piece = "";
      await view.write(full);
    }
  } catch (cause) {
    if (!(cause instanceof WirecallError) || cause.code !== "reply") throw cause;
    throw new WirecallError("reply", `Reply ${index + 1} cannot be read. ${cause.message}`, {
      fix: "Check that the schema is the server's own.",
      cause,
    });
  } finally {
    if (piece !== "") await view.write(piece);
  }
}

/** Shows a call to its end. After a local failure, all that had arrived has been shown. */
export async function follow(events: AsyncIterable<CallEvent>, view: View): Promise<Outcome> {
  let sent = 0;
  let received = 0;
  for await (const event of events) {
    if (event.type === "end") {
      return { status: event.status, trailers: event.trailers, sent, received };
    }
    if (event.type === "headers") await view.headers?.(event.metadata);
    else if (event.type === "sent") sent++;
    else {
      await show(view, event.messages, received);
      received += event.messages.length;
    }
  }
  throw new WirecallError("internal", "The call ended with no status.");
}
