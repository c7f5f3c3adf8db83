// Reads the files that a body names as {"file": "logo.png"}.
import { existsSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import type { ReadBodyFile } from "../codec/body/encode.ts";
import type { Span } from "../codec/body/syntax/tree.ts";
import { WirecallError } from "../errors.ts";
import { readBytes } from "../files.ts";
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

export function bodyFileReader({
  root,
  filled = [],
  isOwn,
  askTrust,
}: BodyFileRules): ReadBodyFile {
  return async ({ path, start, end }) => {
    if (filled.some((part) => part.start < end && part.end > start)) {
      throw new WirecallError("body", "A variable cannot name a file.", {
        fix: "Write the file's name in the body itself.",
      });
    }
    const file = findBodyFile(path, root);
    const isBeyond = root !== undefined && (!liesIn(root, file) || isPrivate(root, file));
    if (isBeyond && !(await isOwn?.(path))) {
      await requireTrust(root, [{ kind: "file", subject: realPath(file) }], String, askTrust);
    }
    return readBytes(file, "the file", DEFAULT_MAX_MESSAGE_BYTES);
  };
}
