// What the window does to a request's snapshot.
import { engine } from "../../bridge/engine.ts";
import { runCommand } from "../../shell/commands.ts";
import {
  activeRequest,
  findRequest,
  isUnsaved,
  type RequestTab,
  updateSpec,
} from "../../shell/tabs.ts";
import { calls } from "../../state/calls.ts";
import { showToast } from "../../ui/toasts.ts";
import { accepted } from "./accepted.ts";

function noteWritten(offer: string | undefined): void {
  const { offers, writes } = accepted.getState();
  accepted.setState({ offers: offer ? [...offers, offer] : offers, writes: writes + 1 });
}

export function ignoredBy({ spec: { snapshot } }: RequestTab): string[] {
  return typeof snapshot === "object" ? (snapshot.ignore ?? []) : [];
}

export function setIgnored({ id }: RequestTab, ignore: string[]): void {
  updateSpec(id, { snapshot: ignore.length > 0 ? { ignore } : true });
}

/** Takes a path of a diff, and ignores it in every message and every item of a list. */
export function ignorePath(tab: RequestTab, path: string): void {
  const field = path.replace(/("(?:[^"\\]|\\.)*")|\[\d+\]/g, "$1").replace(/^responses?\.?/, "");
  setIgnored(tab, [...new Set([...ignoredBy(tab), field])]);
  showToast({ text: `The snapshot ignores ${field} from the next Send on.` });
}

export async function acceptReply(offer: string): Promise<void> {
  await engine.workspace.acceptSnapshot({ offer });
  noteWritten(offer);
}

/** Saves the reply that a tab shows, and has the request compared with it from now on. */
export async function saveReply(tab: RequestTab): Promise<void> {
  const { state, request } = calls.getState()[tab.id] ?? {};
  if (!state || !request) return;
  const sent = { spec: { data: request.spec.data }, origin: tab.origin };
  const file = await engine.workspace.saveSnapshot({ id: state.id, request: sent });
  noteWritten(state.review?.checks.find(({ snapshot }) => snapshot)?.snapshot?.offer);
  showToast({ text: `Saved the reply as ${file}.` });
  const now = findRequest(tab.id);
  if (!now || now.spec.snapshot) return;
  updateSpec(now.id, { snapshot: true });
  // Edits of the user's own are theirs to save.
  if (!isUnsaved(now) && activeRequest()?.id === now.id) runCommand("request.save");
}
