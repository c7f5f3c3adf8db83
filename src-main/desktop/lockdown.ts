import { app, session } from "electron";
import { PAGE_ORIGIN } from "./page-protocol.ts";

const ALLOWED_PERMISSIONS = new Set(["clipboard-sanitized-write"]);

/** The page goes nowhere, opens nothing, and gets no device and no network. */
export function lockDown(): void {
  app.on("web-contents-created", (_, contents) => {
    contents.setWindowOpenHandler(() => ({ action: "deny" }));
    contents.on("will-attach-webview", (event) => event.preventDefault());
    contents.on("will-navigate", (event) => {
      if (event.url !== `${PAGE_ORIGIN}/index.html`) event.preventDefault();
    });
  });

  const page = session.defaultSession;
  page.setPermissionRequestHandler((_, permission, answer) => {
    answer(ALLOWED_PERMISSIONS.has(permission));
  });
  page.setPermissionCheckHandler((_, permission) => ALLOWED_PERMISSIONS.has(permission));
  const urls = ["http://*/*", "https://*/*", "ws://*/*", "wss://*/*"];
  page.webRequest.onBeforeRequest({ urls }, ({ url }, answer) => {
    answer({ cancel: !url.startsWith(`${PAGE_ORIGIN}/`) });
  });
  // Chromium would download dictionaries.
  page.setSpellCheckerEnabled(false);
  page.setSpellCheckerLanguages([]);
}
