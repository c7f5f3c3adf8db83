import { createStore as createVanilla, type StoreApi } from "zustand/vanilla";

/** A zustand store. Reading `state` in a component follows it; `getState()` does not. */
export interface Store<T> extends StoreApi<T> {
  readonly state: T;
}

export function createStore<T extends object>(initial: T): Store<T> {
  const store = createVanilla<T>(() => initial);
  let state = $state.raw(initial);
  store.subscribe(() => (state = store.getState()));
  return {
    ...store,
    get state() {
      return state;
    },
  };
}
