import { protocol } from "electron";
import { PAGE_HEADERS, readPageFile } from "../engine/page-files.ts";

const SCHEME = "wirecall";
export const PAGE_ORIGIN = `${SCHEME}://app`;

/** Must run before the app is ready. */
export function declarePageProtocol(): void {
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
