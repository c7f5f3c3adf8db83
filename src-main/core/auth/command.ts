import { spawn } from "node:child_process";
import { once } from "node:events";
import { messageOf, WirecallError } from "../errors.ts";
import { MIB } from "../limits.ts";
import { decodeText } from "../text.ts";
import { lifeOfJwt, renewalTime, type Token } from "./token-cache.ts";

const TIMEOUT_SECONDS = 120;
/** For a token that does not say when it expires. */
const USUAL_LIFE_MS = 5 * 60_000;
const MAX_COMPLAINT = 500;
/** As OAuth, the Azure CLI, Kubernetes credential plugins and gcloud name it in JSON. */
const TOKEN_MEMBER = /"(?:access_token|accessToken|token|id_token)"\s*:\s*"([^"\\]+)"/;

function refuse(what: string): never {
  throw new WirecallError("auth", `The token command ${what}`, {
    fix: "Run it in a terminal. It must print the token alone, and ask nothing.",
  });
}

async function run(command: string, signal: AbortSignal): Promise<Buffer> {
  // In a group of its own, so that what the shell started ends with it.
  const detached = process.platform !== "win32";
  const child = spawn(command, {
    shell: true,
    detached,
    windowsHide: true,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const flooded = new AbortController();
  const limit = AbortSignal.timeout(TIMEOUT_SECONDS * 1000);
  let output = Buffer.alloc(0);
  let complaint = "";
  child.stdout.on("data", (chunk: Buffer) => {
    output = Buffer.concat([output, chunk]);
    if (output.length > MIB) flooded.abort();
  });
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    complaint = (complaint + text).slice(-MAX_COMPLAINT);
  });
  try {
    await once(child, "close", { signal: AbortSignal.any([signal, limit, flooded.signal]) });
  } catch (error) {
    try {
      if (child.pid) process.kill(detached ? -child.pid : child.pid, "SIGKILL");
    } catch {
      // It has just ended by itself.
    }
    if (signal.aborted) throw new WirecallError("cancelled", "Cancelled.");
    if (flooded.signal.aborted) refuse("printed more than 1 MiB.");
    refuse(
      limit.aborted
        ? `did not end within ${TIMEOUT_SECONDS} s.`
        : `did not start: ${messageOf(error)}.`,
    );
  }
  const ending = child.signalCode ?? `exit code ${child.exitCode}`;
  if (child.exitCode !== 0)
    refuse(`failed with ${ending}${complaint.trim() ? `: ${complaint.trim()}` : "."}`);
  return output;
}

/** What a command prints. No error repeats that, since it may be the token. */
export async function tokenFromCommand(command: string, signal: AbortSignal): Promise<Token> {
  const text = decodeText(
    await run(command, signal),
    "The token command's output",
    "latin1",
  ).trim();
  const value = text.startsWith("{")
    ? (TOKEN_MEMBER.exec(text)?.[1] ?? text)
    : text.replace(/^Bearer +/i, "");
  if (value === "") refuse("printed nothing.");
  if (/[^!-~]|^\{/.test(value)) refuse("printed something other than one token.");
  return { value, renewAt: renewalTime(lifeOfJwt(value) ?? USUAL_LIFE_MS) };
}
