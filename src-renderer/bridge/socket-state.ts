// What a page in a browser must show by itself, since no native window does it.
import { createStore, type StoreApi } from "zustand/vanilla";
import type { PickOptions, SaveOptions } from "#main/engine/host.ts";

export type PathQuestion = PickOptions | (SaveOptions & { kind: "save" });

export interface Picking {
  question: PathQuestion;
  answer: (paths: string[]) => void;
}

export interface SocketState {
  /** True from the loss of the socket until its return. */
  lost: boolean;
  picking?: Picking;
}

export const socketState: StoreApi<SocketState> = createStore<SocketState>(() => ({ lost: false }));

/** Resolves to no paths when the user cancels, or when another question takes its place. */
export function askForPaths(question: PathQuestion): Promise<string[]> {
  socketState.getState().picking?.answer([]);
  return new Promise((resolve) => {
    const answer = (paths: string[]): void => {
      socketState.setState({ picking: undefined });
      resolve(paths);
    };
    socketState.setState({ picking: { question, answer } });
  });
}
