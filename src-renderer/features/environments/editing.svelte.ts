// The settings of one environment while its page is open: the file's, under what is being typed.
import { onDestroy, untrack } from "svelte";
import { type ErrorReport, toReport } from "#main/core/errors.ts";
import type { RequestSettings } from "#main/core/settings.ts";
import type { EnvironmentSettings, Marks } from "#main/core/workspace/environment-settings.ts";
import { engine } from "../../bridge/engine.ts";
import { workspace } from "../../state/workspace.ts";
import { showError, showToast } from "../../ui/toasts.ts";
import { NO_KEYCHAIN } from "../workspace/saving.ts";

/** What each section of the page takes. */
export interface SectionProps {
  own: RequestSettings;
  inherited: RequestSettings;
  onChange: (changes: RequestSettings) => void;
}

export interface Editing {
  readonly settings: EnvironmentSettings | undefined;
  /** Why the file cannot be read, or the last change was not written. */
  readonly error: ErrorReport | undefined;
  /** Text that is being typed waits for `commit`, so that half a token never becomes a secret. */
  change(changes: RequestSettings): void;
  commit(): Promise<void>;
  mark(marks: Marks): Promise<void>;
}

export function editEnvironment(place: { root: string; file: string }): Editing {
  let saved = $state.raw<EnvironmentSettings>();
  let edits = $state.raw<RequestSettings>({});
  let marking = $state.raw<Marks>({});
  let unread = $state.raw<ErrorReport>();
  let unwritten = $state.raw<ErrorReport>();
  let writing: Promise<void> = Promise.resolve();
  let isOpen = true;

  async function read(): Promise<void> {
    try {
      [saved, unread] = [await engine.workspace.settingsIn(place), undefined];
    } catch (error) {
      unread = toReport(error);
    }
  }

  function write(change: () => Promise<void>): Promise<void> {
    return (writing = writing.then(change).then(
      () => void (unwritten = undefined),
      (error: unknown) => (isOpen ? void (unwritten = toReport(error)) : showError(error)),
    ));
  }

  const commit = (): Promise<void> =>
    write(async () => {
      const [before, sent] = [saved?.defaults ?? {}, edits];
      if (Object.keys(sent).length === 0) return;
      const after = { ...before, ...sent };
      const secretsIn = await engine.workspace.changeDefaults({ ...place, before, after });
      if (secretsIn === "memory") showToast({ text: NO_KEYCHAIN, tone: "warning" });
      await read();
      const since = Object.entries(edits).filter(
        ([key, value]) => value !== sent[key as keyof RequestSettings] || !(key in sent),
      );
      edits = Object.fromEntries(since);
    });

  $effect(() => {
    void workspace.state.view;
    void untrack(read);
  });
  onDestroy(() => {
    isOpen = false;
    void commit();
  });

  return {
    get settings() {
      return saved && { ...saved, ...marking, defaults: { ...saved.defaults, ...edits } };
    },
    get error() {
      return unread ?? unwritten;
    },
    change(changes) {
      edits = { ...edits, ...changes };
      const isTyping = document.activeElement?.matches("input:not([type=checkbox]), textarea");
      if (!isTyping) void commit();
    },
    commit,
    async mark(marks) {
      const wanted = (marking = { ...marking, ...marks });
      await write(() => engine.workspace.changeMarks({ ...place, marks }).then(read));
      if (marking === wanted) marking = {};
    },
  };
}
