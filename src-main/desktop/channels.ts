/** The IPC channels between the preload and the main process. */
export const CHANNELS = {
  engine: "wirecall:engine",
  event: "wirecall:event",
  host: "wirecall:host",
} as const;
