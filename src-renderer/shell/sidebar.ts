import { createStore, type Store } from "../ui/store.svelte.ts";

export const sidebar: Store<{ id: string; hidden: boolean }> = createStore<{
  id: string;
  hidden: boolean;
}>({ id: "services", hidden: false });

export function showSidebar(id: string): void {
  sidebar.setState({ id, hidden: false });
}

export function toggleSidebar(): void {
  sidebar.setState(({ hidden }) => ({ hidden: !hidden }));
}
