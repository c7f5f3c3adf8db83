// Lets a call read the files that its body names, under the rules that it was resolved with.
import type { ReadBodyFile } from "../../core/codec/body/encode.ts";
import type { RequestSpec } from "../../core/settings.ts";

const readers = new WeakMap<RequestSpec, ReadBodyFile>();

export function noteBodyFiles(resolved: RequestSpec, readFile: ReadBodyFile): void {
  readers.set(resolved, readFile);
}

/** For a spec that `context.resolve` gave. None for a page that is held to one server. */
export function bodyFilesOf(resolved: RequestSpec): ReadBodyFile | undefined {
  return readers.get(resolved);
}
