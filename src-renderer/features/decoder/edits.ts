// Text that is being typed over a frame. It is encoded as it changes, and kept while it cannot be.
import { type ErrorReport, toReport } from "#main/core/errors.ts";
import { engine } from "../../bridge/engine.ts";
import { createStore, type Store } from "../../ui/store.svelte.ts";

const PAUSE_MS = 200;

interface Draft {
  body: string;
  text: string;
  error?: ErrorReport;
}

/** `revision` rises whenever a body's bytes have changed. */
export const edits: Store<{ drafts: Record<string, Draft>; revision: number }> = createStore({
  drafts: {},
  revision: 0,
});

let waiting: { key: string; timer: number; send: () => Promise<void> } | undefined;
let sending: Promise<void> = Promise.resolve();

function setDraft(key: string, draft: Draft | undefined): void {
  const others = Object.entries(edits.getState().drafts).filter(([name]) => name !== key);
  edits.setState({ drafts: Object.fromEntries(draft ? [...others, [key, draft]] : others) });
}

/** Resolves when all that was typed has reached the engine. */
export function flushEdits(): Promise<void> {
  if (waiting) {
    clearTimeout(waiting.timer);
    sending = sending.then(waiting.send);
    waiting = undefined;
  }
  return sending;
}

export function editFrame(
  at: { key: string; body: string; view: string; frame: number },
  text: string,
): void {
  const { key, body, view, frame } = at;
  if (waiting?.key === key) clearTimeout(waiting.timer);
  else void flushEdits();
  setDraft(key, { ...edits.getState().drafts[key], body, text });
  async function send(): Promise<void> {
    const error = await engine.decoder.edit({ view, frame, text }).then(() => undefined, toReport);
    if (edits.getState().drafts[key]?.text === text) setDraft(key, error && { body, text, error });
    if (!error) edits.setState(({ revision }) => ({ revision: revision + 1 }));
  }
  waiting = { key, send, timer: window.setTimeout(() => void flushEdits(), PAUSE_MS) };
}

/** Throws if a body has text that its bytes do not hold, so that no stale bytes are handed out. */
export async function requireEncoded(body: string): Promise<void> {
  await flushEdits();
  const draft = Object.values(edits.getState().drafts).find((one) => one.body === body);
  if (draft?.error)
    throw new Error(
      `An edit cannot be encoded, so correct or undo it first. ${draft.error.message}`,
    );
}

export async function revertBody(body: string, view: string): Promise<void> {
  await flushEdits();
  await engine.decoder.revert({ view });
  edits.setState(({ drafts, revision }) => ({
    drafts: Object.fromEntries(Object.entries(drafts).filter(([, draft]) => draft.body !== body)),
    revision: revision + 1,
  }));
}
