import { app, protocol, type ProtocolResponse } from "electron";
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

async function answer(url: string): Promise<ProtocolResponse> {
  const file = url.startsWith(`${PAGE_ORIGIN}/`) && (await readPageFile(new URL(url).pathname));
  if (!file) return { statusCode: 404, data: Buffer.from("Not found") };
  return { data: file.bytes, headers: { ...PAGE_HEADERS, "content-type": file.type } };
}

/** Serves the built page, and nothing else on the disk. */
export function servePage(): void {
  // The newer `protocol.handle` loads all of Node's fetch, which takes a tenth of the app's start.
  const serve = IS_LATE ? "interceptBufferProtocol" : "registerBufferProtocol";
  protocol[serve](SCHEME, ({ url }, respond) => void answer(url).then(respond));
}
