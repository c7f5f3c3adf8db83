import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { WirecallError } from "../core/errors.ts";
import { packagePath } from "../core/resources.ts";

/** The window cannot open on this machine. The browser can take its place. */
export class NoWindowError extends WirecallError {
  constructor(message: string, fix: string) {
    super("usage", message, { fix });
  }
}

/** Electron's binary. Its package downloads it on first use, so the CLI alone never does. */
async function findElectron(): Promise<string> {
  let entry: string;
  try {
    entry = createRequire(packagePath("package.json")).resolve("electron");
  } catch {
    throw new NoWindowError("Electron is not installed.", "Install it: npm install electron@45");
  }
  // In a child, because a failed download prints a stack trace.
  const script = "process.stdout.write(`\\n${require(process.argv[1])}`)";
  const child = spawn(process.execPath, ["-e", script, entry], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  let output = "";
  child.stdout.on("data", (chunk: Buffer) => {
    if (chunk.includes("Downloading")) process.stderr.write("Downloading Electron, once...\n");
    output += chunk.toString();
  });
  const [code] = (await once(child, "close")) as [number | null];
  const binary = output.slice(output.lastIndexOf("\n") + 1);
  if (code === 0 && existsSync(binary)) return binary;
  throw new NoWindowError(
    "Electron could not be downloaded.",
    "Behind a proxy, set ELECTRON_GET_USE_PROXY=1 and HTTPS_PROXY. With a mirror, set " +
      "ELECTRON_MIRROR. With a copy on disk, set ELECTRON_OVERRIDE_DIST_PATH to its folder.",
  );
}

/** Opens the window, and resolves to its exit code when it closes. */
export async function openWindow(path?: string): Promise<number> {
  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (process.platform === "linux" && !DISPLAY && !WAYLAND_DISPLAY) {
    throw new NoWindowError("There is no display to open a window on.", "Run it in a desktop.");
  }
  const args = [
    // Chromium refuses to start its sandbox as root.
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    packagePath(),
    ...(path === undefined ? [] : [resolve(path)]),
  ];
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const child = spawn(await findElectron(), args, { stdio: "inherit", env });
  for (const signal of ["SIGINT", "SIGTERM"] as const)
    process.once(signal, () => child.kill(signal));
  const [code, signal] = (await once(child, "exit")) as [number | null, string | null];
  if (signal === "SIGTRAP" || code === 127) {
    throw new NoWindowError(
      "Electron could not start on this system.",
      "Its own message, above, names the library or the sandbox setting that it needs.",
    );
  }
  return code ?? 0;
}
