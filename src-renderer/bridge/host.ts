import type { Host } from "#main/engine/host.ts";
import { connectSocket } from "./socket.ts";

declare global {
  interface Window {
    /** Set by Electron's preload. */
    wirecall?: Host;
  }
}

// In a browser, `window.wirecall` is the element with that id, which the window only inherits.
const preloaded = Object.hasOwn(window, "wirecall") ? window.wirecall : undefined;

/** The program around the page: Electron, or the web server behind a WebSocket. */
export const host: Host = preloaded ?? (await connectSocket());
