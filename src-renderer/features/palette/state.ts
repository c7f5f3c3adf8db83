import { createStore, type Store } from "../../ui/store.svelte.ts";

export const palette: Store<{ isOpen: boolean }> = createStore<{ isOpen: boolean }>({
  isOpen: false,
});
