import { plural } from "#main/core/text.ts";
import type { CallState } from "#main/engine/calls/state.ts";
import { download } from "../../bridge/downloads.ts";
import { engine } from "../../bridge/engine.ts";
import { host } from "../../bridge/host.ts";
import { createStore, type Store } from "../../ui/store.svelte.ts";
import { copyText, showToast } from "../../ui/toasts.ts";
import { printing } from "./views.ts";

const nameOf = ({ method }: CallState): string => method.split("/").at(-1) ?? "messages";

/** What the user has asked of exports. They are plain ProtoJSON otherwise. */
export const exportOptions: Store<{ timed?: boolean; bytes?: "text" }> = createStore({});

export async function copyMessage({ id }: CallState, index: number, bytes?: "text"): Promise<void> {
  await copyText(
    await engine.calls.whole({ id, index, view: printing.getState(), bytes }),
    "the message",
  );
}

export async function saveMessage(
  call: CallState,
  index: number,
  as: "json" | "bytes",
): Promise<void> {
  const message = { id: call.id, index, view: printing.getState() };
  const name = `${nameOf(call)}-${index + 1}.${as === "json" ? "json" : "binpb"}`;
  if (host.restricted) return download(name, [await engine.calls.whole(message), "\n"]);
  const path = await host.pickSavePath({ title: "Save the message", name });
  if (path === undefined) return;
  await engine.calls.saveMessage({ ...message, path, as });
  showToast({ text: `Saved the message to ${path}.` });
}

/** Writes the log, or the filter's matches, as NDJSON. */
export async function exportLog(
  call: CallState,
  filtered: boolean,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<void> {
  const part = { id: call.id, view: printing.getState(), filtered, ...exportOptions.getState() };
  const name = `${nameOf(call)}.ndjson`;
  if (host.restricted) {
    const parts: Blob[] = [];
    onProgress(0);
    await engine.calls.streamLog(part, {
      signal,
      onUpdate: (text) => parts.push(new Blob([text])),
    });
    return download(name, parts);
  }
  const path = await host.pickSavePath({ title: "Export as NDJSON", name });
  if (path === undefined) return;
  const count = await engine.calls.saveLog({ ...part, path }, { signal, onUpdate: onProgress });
  showToast({ text: `Exported ${plural(count, "message")} to ${path}.` });
}
