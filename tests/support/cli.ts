import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

export const CLI = fileURLToPath(new URL("../../out/cli/wirecall.cjs", import.meta.url));

interface Options {
  input?: string | Uint8Array;
  env?: Record<string, string | undefined>;
  cwd?: string;
}

/** Starts the built command line, with its standard input left open. */
export function startCli(args: string[], { env, cwd }: Options = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd, env: { ...process.env, ...env } });
  const chunks = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  child.stdout.on("data", (chunk) => chunks.stdout.push(chunk));
  child.stderr.on("data", (chunk) => chunks.stderr.push(chunk));
  child.stdin.on("error", () => {});
  const stdout = () => Buffer.concat(chunks.stdout).toString();
  const stderr = () => Buffer.concat(chunks.stderr).toString();
  const done = once(child, "close").then(([code]) => ({
    code,
    stdout: stdout(),
    stderr: stderr(),
    bytes: Buffer.concat(chunks.stdout),
  }));
  return { child, stdout, stderr, done };
}

export function runCli(args: string[], options: Options = {}) {
  const { child, done } = startCli(args, options);
  child.stdin.end(options.input);
  return done;
}
