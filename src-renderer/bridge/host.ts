import type { Host } from "#main/engine/host.ts";
import { connectSocket } from "./socket.ts";

declare global {
  interface Window {
    /** Set by Electron's preload. */
    wirecall?: Host;
  }
}

/** The program around the page: Electron, or the web server behind a WebSocket. */
export const host: Host = window.wirecall ?? (await connectSocket());
