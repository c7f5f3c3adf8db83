import { type ErrorReport, toReport } from "../../core/errors.ts";
import { readEditable } from "../../core/workspace/files/editable.ts";
import type { SavedRequest } from "../../core/workspace/files/request.ts";

export type OnDisk =
  ({ type: "saved" } & SavedRequest) | { type: "missing" } | { type: "broken"; error: ErrorReport };

export function onDisk(root: string, path: string): OnDisk {
  try {
    return { type: "saved", ...readEditable(root, path) };
  } catch (cause) {
    const error = toReport(cause);
    return error.code === "not-found" ? { type: "missing" } : { type: "broken", error };
  }
}
