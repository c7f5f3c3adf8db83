import type { Loader } from "../../ui/lazy.ts";
import { createStore, type Store } from "../../ui/store.svelte.ts";

export interface PlaceQuestion {
  title: string;
  action: string;
  /** Without one, only the folder is asked for. */
  name?: string;
  folder: string;
  /** A folder that cannot be chosen, nor anything in it. */
  except?: string;
}

export interface Place {
  name: string;
  folder: string;
}

export const dialogs: Store<{ open?: { load: Loader; props: object } }> = createStore({});

/** Shows one of this feature's dialogs, and resolves to what it hands to its `onDone`. */
export function showDialog<Props extends object, Result = undefined>(
  load: Loader<NoInfer<Props> & { onDone: (result?: NoInfer<Result>) => void }>,
  props: Props,
): Promise<Result | undefined> {
  return new Promise((resolve) => {
    const onDone = (result?: Result): void => {
      dialogs.setState({ open: undefined });
      resolve(result);
    };
    dialogs.setState({ open: { load: load as unknown as Loader, props: { ...props, onDone } } });
  });
}

export function askPlace(question: PlaceQuestion): Promise<Place | undefined> {
  return showDialog<PlaceQuestion, Place>(() => import("./PlaceDialog.svelte"), question);
}
