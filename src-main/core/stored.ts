import { existsSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf, systemCode, WirecallError } from "./errors.ts";
import { fileError } from "./files.ts";
import { homePath, makePrivateFolder, warnOfHome } from "./home.ts";
import { decodeText } from "./text.ts";

/**
 * Reads a versioned JSON file of Wirecall's own, or undefined when there is none to be reached.
 * A broken file or one from a newer release throws, so that nothing overwrites it unasked.
 */
export function readStored(
  path: string,
  version: number,
): Promise<Record<string, unknown> | undefined> {
  // These files are small, and starting Node's threads for one would cost more than reading it.
  return new Promise((resolve) => resolve(readNow(path, version)));
}

function readNow(path: string, version: number): Record<string, unknown> | undefined {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (cause) {
    if (systemCode(cause) === "ENOENT") return undefined;
    // Where the folder cannot be entered, no later write can harm the file either.
    if (existsSync(path)) throw fileError(cause, "read", path);
    warnOfHome(fileError(cause, "read Wirecall's folder", homePath()).message);
    return undefined;
  }
  const fix = "Repair the file, or move it away to start afresh.";
  let data: Record<string, unknown> | null;
  try {
    data = JSON.parse(decodeText(bytes, path)) as Record<string, unknown> | null;
  } catch (cause) {
    throw new WirecallError("file", `${path} is damaged: ${messageOf(cause)}`, { fix, cause });
  }
  if (typeof data?.version !== "number") {
    throw new WirecallError("file", `${path} has no format version.`, { fix });
  }
  if (data.version > version) {
    const message = `${path} has format ${data.version}, and this Wirecall reads up to ${version}.`;
    throw new WirecallError("file", message, { fix: "Update Wirecall." });
  }
  return data;
}

/** Writes such a file atomically, readable by the user alone. */
export async function writeStored(path: string, version: number, data: object): Promise<void> {
  // Loaded late: most commands only read, and this module hooks the process's exit.
  const { writeFile } = await import("atomically");
  try {
    makePrivateFolder(dirname(path));
    await writeFile(path, `${JSON.stringify({ version, ...data }, null, 2)}\n`, { mode: 0o600 });
  } catch (cause) {
    throw fileError(cause, "write", path);
  }
}
