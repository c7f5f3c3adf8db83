import { tempFolder } from "./temp.ts";

/** A new workspace holding the given files, with a bare wirecall.yaml unless they have one. */
export function workspace(files: Record<string, string | Uint8Array>) {
  return tempFolder({ "wirecall.yaml": "version: 1\n", ...files });
}
