import type { Preferences } from "#main/core/preferences.ts";
import { engine } from "../bridge/engine.ts";
import { host } from "../bridge/host.ts";
import { chooseAppearance } from "../ui/appearance.ts";
import { createStore, type Store } from "../ui/store.svelte.ts";

/** Empty until the engine has read them. */
export const preferences: Store<Partial<Preferences>> = createStore({});

preferences.subscribe(({ theme = "system", fontSize = 13 }, before) => {
  if (theme !== (before.theme ?? theme)) host.setTheme(theme);
  chooseAppearance({ theme, fontSize });
});

export async function loadPreferences(): Promise<void> {
  preferences.setState(await engine.app.preferences());
}

/** Applies a change at once, and takes it back if it cannot be stored. */
export async function changePreferences(changes: Partial<Preferences>): Promise<void> {
  const before = preferences.getState();
  preferences.setState(changes);
  if (host.restricted) return;
  await engine.app.changePreferences(changes).catch((error: unknown) => {
    preferences.setState(before, true);
    throw error;
  });
}
