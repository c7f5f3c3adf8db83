import type { Command } from "commander";
import { collect, parsePort } from "./flags.ts";

/** What `addServingFlags` parses into. */
export interface ServingFlags {
  port?: number;
  bind?: string;
  basePath?: string;
  allowOrigin?: string[];
  allowHost?: string[];
}

/** Where a command that serves HTTP listens, and whom it answers. */
export function addServingFlags(command: Command, defaultPort: string): Command {
  return command
    .optionsGroup("Serving:")
    .option("--port <number>", `the HTTP port (default: ${defaultPort})`, parsePort)
    .option("--bind <address>", "the address to listen on (default: 127.0.0.1)")
    .option("--base-path <path>", "serve everything under this path")
    .option("--allow-origin <origin>", "admit pages of this origin too (repeatable)", collect)
    .option("--allow-host <name>", "answer to this host name too (repeatable)", collect);
}
