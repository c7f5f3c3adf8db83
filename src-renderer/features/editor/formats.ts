import type { RequestTab } from "../../shell/tabs.ts";

/** Hex and base64 have no layout. */
export function canFormat(tab: RequestTab | undefined): boolean {
  const { body = "", bodyFormat } = tab?.spec ?? {};
  return bodyFormat === "raw" ? body.includes("{") : body !== "";
}
