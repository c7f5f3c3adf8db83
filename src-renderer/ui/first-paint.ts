import { createStore, type Store } from "./store.svelte.ts";

/** A hidden page draws no frame, and must not wait for one. */
const AT_MOST_MS = 500;

/** Resolves once the window has been drawn. All that the address bar can do without waits for it. */
export const firstPaint: Promise<void> = new Promise((resolve) => {
  requestAnimationFrame(() => setTimeout(resolve));
  setTimeout(resolve, AT_MOST_MS);
});

export const paint: Store<{ done: boolean }> = createStore<{ done: boolean }>({ done: false });
void firstPaint.then(() => paint.setState({ done: true }));
