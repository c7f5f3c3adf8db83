import type { FixedServer } from "../engine/host.ts";

/** The first message on the socket. All later ones are the engine's own. */
export interface Greeting {
  fixed?: FixedServer;
  /** Asks the page to log what crosses the socket. */
  debug: boolean;
  /** What the page should open at once. */
  paths: string[];
}
