// Reads the files that a body names as {"file": "logo.png"}.
import { existsSync } from "node:fs";
import { access } from "node:fs/promises";
import { relative, resolve, sep } from "node:path";
import { FILE_FROM_VARIABLE } from "../codec/body/bytes.ts";
import type { ReadBodyFile } from "../codec/body/encode.ts";
import type { Span } from "../codec/body/syntax/tree.ts";
import { WirecallError } from "../errors.ts";
import { fileError, readBytes } from "../files.ts";
import { DEFAULT_MAX_MESSAGE_BYTES } from "../limits.ts";
import { realPath } from "./files/find.ts";
import { liesIn } from "./files/store.ts";
import { type AskTrust, requireTrust } from "./trust.ts";

export interface BodyFileRules {
  /** The workspace, in which a file is looked for first. */
  root?: string;
  /** The parts of the body that variables filled. */
  filled?: readonly Span[];
  /** Whether the user named this path themselves, and not a workspace's file. */
  isOwn?: (path: string) => boolean | Promise<boolean>;
  askTrust?: AskTrust;
}

export function findBodyFile(path: string, root: string | undefined): string {
  const places = [resolve(root ?? "", path), resolve(path)];
  return places.find((place) => existsSync(place)) ?? (places[0] as string);
}

/** What lies in a workspace's folder and did not come with it: its secrets, and git's own files. */
function isPrivate(root: string, file: string): boolean {
  const parts = relative(root, realPath(file)).split(sep);
  return parts.some((part) => /^\.(?:git$|env(?:\.|$))/i.test(part));
}

function refuseFilled(filled: readonly Span[], { start, end }: Span): void {
  if (!filled.some((part) => part.start < end && part.end > start)) return;
  throw new WirecallError("body", FILE_FROM_VARIABLE.message, { fix: FILE_FROM_VARIABLE.fix });
}

/** For an editor, which may not read a file that nobody has trusted it with. It gives no bytes. */
export function bodyFileChecker({ root, filled = [] }: BodyFileRules): ReadBodyFile {
  return async (named) => {
    refuseFilled(filled, named);
    // On Windows, to look at a network path would already connect to its host.
    if (/^[\\/]{2}/.test(named.path)) return new Uint8Array();
    const file = findBodyFile(named.path, root);
    await access(file).catch((cause: unknown) => {
      throw fileError(cause, "read the file", file);
    });
    return new Uint8Array();
  };
}

export function bodyFileReader({
  root,
  filled = [],
  isOwn,
  askTrust,
}: BodyFileRules): ReadBodyFile {
  return async (named) => {
    refuseFilled(filled, named);
    const { path } = named;
    const file = findBodyFile(path, root);
    const isBeyond = root !== undefined && (!liesIn(root, file) || isPrivate(root, file));
    if (isBeyond && !(await isOwn?.(path))) {
      await requireTrust(root, [{ kind: "file", subject: realPath(file) }], String, askTrust);
    }
    return readBytes(file, "the file", DEFAULT_MAX_MESSAGE_BYTES);
  };
}
