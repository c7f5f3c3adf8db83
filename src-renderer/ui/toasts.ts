import { formatPlace, toReport } from "#main/core/errors.ts";
import type { Tone } from "./icon.ts";
import { createStore, type Store } from "./store.svelte.ts";

const SHOWN_MS = 5000;
const MOST_SHOWN = 4;

export interface Toast {
  text: string;
  /** A warning or a failure stays until it is dismissed. */
  tone?: Tone;
  action?: { label: string; run: () => unknown };
}

export const toasts: Store<{ shown: Toast[] }> = createStore({ shown: [] as Toast[] });

export function dismiss(toast: Toast): void {
  toasts.setState(({ shown }) => ({ shown: shown.filter((one) => one !== toast) }));
}

export function showToast(toast: Toast): void {
  toasts.setState(({ shown }) => ({
    shown: [...shown.filter(({ text }) => text !== toast.text), toast].slice(-MOST_SHOWN),
  }));
  if (toast.tone === "danger" || toast.tone === "warning") return;
  setTimeout(() => dismiss(toast), toast.action ? 3 * SHOWN_MS : SHOWN_MS);
}

/** Any rejection that nothing handles ends up here. A cancellation shows nothing. */
export function showError(error: unknown): void {
  const { code, message, fix, place } = toReport(error);
  // Monaco rejects with this name for work that it gave up.
  if (code === "cancelled" || (error instanceof Error && error.name === "Canceled")) return;
  const where = place && formatPlace(place);
  showToast({
    tone: "danger",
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
