import { app, protocol } from "electron";
import { PAGE_HEADERS, readPageFile } from "../engine/page-files.ts";

// A scheme can be declared only before Electron is ready. Under a launcher that loads the app later,
// we answer for https instead, on a name that no DNS has (RFC 2606).
const IS_LATE = app.isReady();
const SCHEME = IS_LATE ? "https" : "wirecall";
export const PAGE_ORIGIN = `${SCHEME}://${IS_LATE ? "wirecall.invalid" : "app"}`;

export function declarePageProtocol(): void {
  if (IS_LATE) return;
  const privileges = { standard: true, secure: true, codeCache: true };
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges }]);
}

/** Serves the built page, and nothing else on the disk. */
export function servePage(): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const file = url.startsWith(`${PAGE_ORIGIN}/`) && (await readPageFile(new URL(url).pathname));
    if (!file) return new Response("Not found", { status: 404 });
    return new Response(file.bytes, { headers: { ...PAGE_HEADERS, "content-type": file.type } });
  });
}
