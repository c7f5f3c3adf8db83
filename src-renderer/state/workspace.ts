import type { Entry } from "#main/core/workspace/files/tree.ts";
import type { OnDisk } from "#main/engine/workspace/on-disk.ts";
import type { WorkspaceView } from "#main/engine/workspace/watch.ts";
import { createStore, type Store } from "../ui/store.svelte.ts";

export interface WorkspaceState {
  /** The open workspace's folder. */
  root?: string;
  environment?: string;
  /** Absent until the disk has been read. A new one follows each change there. */
  view?: Omit<WorkspaceView, "entries">;
  /** The requests folder, then all that it holds. */
  entries: Entry[];
  recent: string[];
  /** False until the workspace of the last session has been opened again. */
  settled: boolean;
}

export const workspace: Store<WorkspaceState> = createStore<WorkspaceState>({
  entries: [],
  settled: false,
  recent: [],
});

/** By tab, its file as it was last read. */
export const onDisk: Store<Record<string, OnDisk | undefined>> = createStore({});

export const isOpen = (): boolean => workspace.state.root !== undefined;

export function folderName(path: string): string {
  return path.split(/[\\/]/).filter(Boolean).at(-1) ?? path;
}
