import { screen, type BrowserWindow, type Rectangle } from "electron";
import { homePath } from "../core/home.ts";
import { readStored, writeStored } from "../core/stored.ts";

const VERSION = 1;
const SETTLE_MS = 300;

export interface WindowPlace extends Partial<Rectangle> {
  maximized?: boolean;
}

const path = (): string => homePath("window.json");

function isOnScreen({ x, y, width, height }: Rectangle): boolean {
  return screen
    .getAllDisplays()
    .some(
      ({ workArea: area }) =>
        x < area.x + area.width &&
        x + width > area.x &&
        y < area.y + area.height &&
        y + height > area.y,
    );
}

/** Where the window last was. A place on a screen that is gone keeps its size alone. */
export async function recallPlace(): Promise<WindowPlace> {
  const stored = await readStored(path(), VERSION).catch(() => undefined);
  const { x, y, width, height, maximized } = stored ?? {};
  if (![x, y, width, height].every(Number.isInteger)) return {};
  const bounds = { x, y, width, height } as Rectangle;
  const size = { width: bounds.width, height: bounds.height, maximized: maximized === true };
  return isOnScreen(bounds) ? { ...bounds, ...size } : size;
}

/** Stores the window's place as it changes. The returned function finishes what is pending. */
export function rememberPlace(window: BrowserWindow): () => Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  let unsaved: WindowPlace | undefined;
  let saving: Promise<void> = Promise.resolve();

  function save(): Promise<void> {
    clearTimeout(timer);
    const place = unsaved;
    unsaved = undefined;
    // A place that cannot be stored is not worth a message.
    if (place) saving = saving.then(() => writeStored(path(), VERSION, place)).catch(() => {});
    return saving;
  }

  function note(): void {
    unsaved = { ...window.getNormalBounds(), maximized: window.isMaximized() };
    clearTimeout(timer);
    timer = setTimeout(() => void save(), SETTLE_MS);
  }

  window.on("resize", note).on("move", note).on("close", note);
  return save;
}
