import type { CallObserver } from "../../core/client/invoke.ts";
import type { Printer } from "../../core/codec/print/message.ts";
import type { MetadataEntry } from "../../core/settings.ts";

// Text is handed on in pieces of about this size, so that a long batch is never held whole.
const PIECE_CHARS = 32 * 1024;

/** How one command shows a call while it runs. */
export interface View {
  printer: Pick<Printer, "print">;
  /** A printed message with all that surrounds it. `index` counts from 0. */
  frame(text: string, index: number, bytes: Uint8Array): string;
  /** The call waits for it, so a slow reader slows the server. */
  write(text: string): void | Promise<void>;
  headers?: (metadata: MetadataEntry[]) => void | Promise<void>;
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
  } finally {
    if (piece !== "") await view.write(piece);
  }
}

export function showing(view: View): CallObserver {
  return { onHeaders: view.headers, onReplies: (messages, index) => show(view, messages, index) };
}
