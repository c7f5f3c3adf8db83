import { formatPlace, toReport } from "#main/core/errors.ts";
import type { Tone } from "./icon.ts";
import { createStore, type Store } from "./store.svelte.ts";

const SHOWN_MS = 5000;
const MOST_SHOWN = 4;

/** The topic of every fault in a body, which lasts until the body changes. */
export const BODY_TOPIC = "body";

export interface Toast {
  text: string;
  /** A warning or a failure stays until it is dismissed. */
  tone?: Tone;
  action?: { label: string; run: () => unknown };
  /** What failed, so that another try at it can take the toast away. */
  topic?: string;
}

export const toasts: Store<{ shown: Toast[] }> = createStore({ shown: [] as Toast[] });

export function dismiss(toast: Toast): void {
  toasts.setState(({ shown }) => ({ shown: shown.filter((one) => one !== toast) }));
}

export function dismissTopic(topic: string): void {
  for (const toast of toasts.getState().shown) if (toast.topic === topic) dismiss(toast);
}

export function showToast(toast: Toast): void {
  toast.topic ??= toasts.getState().shown.find(({ text }) => text === toast.text)?.topic;
  toasts.setState(({ shown }) => ({
    shown: [...shown.filter(({ text }) => text !== toast.text), toast].slice(-MOST_SHOWN),
  }));
  if (toast.tone === "danger" || toast.tone === "warning") return;
  setTimeout(() => dismiss(toast), toast.action ? 3 * SHOWN_MS : SHOWN_MS);
}

/** Any rejection that nothing handles ends up here. A cancellation shows nothing. */
export function showError(error: unknown): void {
  showFailure(error);
}

export function showFailure(error: unknown, topic?: string): void {
  const { code, message, fix, place } = toReport(error);
  // Monaco rejects with this name for work that it gave up.
  if (code === "cancelled" || (error instanceof Error && error.name === "Canceled")) return;
  const where = place && formatPlace(place);
  showToast({
    tone: "danger",
    topic: code === "body" ? BODY_TOPIC : topic,
    text: [where && `${where}:`, message, fix].filter(Boolean).join(" "),
  });
}

/** A page served over plain HTTP to another machine has no `navigator.clipboard`. */
function copyByEvent(text: string): void {
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  window.addEventListener("copy", fill, true);
  const isCopied = document.execCommand("copy");
  window.removeEventListener("copy", fill, true);
  if (!isCopied) throw new Error("The browser did not allow copying.");
}

export async function writeClipboard(text: string): Promise<void> {
  if (window.isSecureContext) await navigator.clipboard.writeText(text);
  else copyByEvent(text);
}

export async function copyText(text: string, what: string): Promise<void> {
  await writeClipboard(text);
  showToast({ text: `Copied ${what}.` });
}
