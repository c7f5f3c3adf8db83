// A saved request, as a tab or a run needs it.
import type { ErrorReport } from "../../errors.ts";
import type { RequestSpec } from "../../settings.ts";
import { decodeText, placeAt } from "../../text.ts";
import { requestShape } from "./formats.ts";
import { stemOf } from "./layout.ts";
import { titleOf } from "./names.ts";
import { locate, readLocated, requireFile } from "./store.ts";

export interface SavedRequest {
  name: string;
  description?: string;
  spec: RequestSpec;
  revision: string;
  warnings: ErrorReport[];
}

/** Where a body that is written as a block begins in its file. */
export type BodyStart = { line: number; indent: number } | undefined;

export function readRequest(root: string, path: string): SavedRequest {
  const { data, revision, warnings } = requireFile(root, path, requestShape);
  const { name, description, ...spec } = data;
  return { name: name || titleOf(stemOf(path)), description, spec, revision, warnings };
}

/** A request's file as it is written, or nothing if it cannot be read. */
export function requestText(root: string, path: string): string {
  try {
    return decodeText(readLocated(locate(root, path), path) ?? Buffer.alloc(0), path);
  } catch {
    return "";
  }
}

export function bodyStart(root: string, path: string): BodyStart {
  const text = requestText(root, path);
  const block = /^body:[ \t]*\|.*\r?\n(?:\r?\n)*( +)/m.exec(text);
  return block
    ? { line: placeAt(text, block.index).line + 1, indent: block[1]?.length ?? 0 }
    : undefined;
}
