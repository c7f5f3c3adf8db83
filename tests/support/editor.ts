// Steps that the window tests of the request's editors share.
import type { Window } from "./launch.ts";
import { expect } from "./window.ts";

export const showPane = (w: Window, name: string | RegExp) =>
  w.request.getByRole("tab", { name }).click();

/** The body as the editor holds it, by way of the clipboard. */
export async function bodyOf(w: Window) {
  await showPane(w, /^(JSON|Text)$/);
  await w.request.getByRole("textbox", { name: "Request body" }).focus();
  await w.app.evaluate(({ clipboard }) => clipboard.clear());
  await w.page.keyboard.press("ControlOrMeta+A");
  await w.page.keyboard.press("ControlOrMeta+C");
  const read = () => w.app.evaluate(({ clipboard }) => clipboard.readText());
  await expect.poll(read).not.toBe("");
  return read();
}

export async function expectReply(w: Window, ...parts: string[]) {
  await w.button("Send").click();
  for (const part of parts) await expect(w.response).toContainText(part);
}
