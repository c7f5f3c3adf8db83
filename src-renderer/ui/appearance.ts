import type { Preferences } from "#main/core/preferences.ts";
import { createStore, type Store } from "./store.svelte.ts";

export interface Appearance {
  theme: "light" | "dark";
  fontSize: number;
  /** The height of a row in any list or tree, in pixels. */
  rowHeight: number;
}

type Choice = Pick<Preferences, "theme" | "fontSize">;

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
let choice: Choice = { theme: "system", fontSize: 13 };

function apply(): Appearance {
  const { fontSize } = choice;
  const system = systemIsDark.matches ? "dark" : "light";
  const theme = choice.theme === "system" ? system : choice.theme;
  const root = document.documentElement;
  root.dataset.theme = theme;
  root.style.setProperty("--font-size", `${fontSize}px`);
  root.style.setProperty("--code-size", `${fontSize - 0.5}px`);
  return { theme, fontSize, rowHeight: Math.round(fontSize * 2) };
}

/** Changes after the tokens on the root element have. */
export const appearance: Store<Appearance> = createStore(apply());

export function chooseAppearance(chosen: Choice): void {
  choice = chosen;
  appearance.setState(apply());
}

systemIsDark.addEventListener("change", () => chooseAppearance(choice));
