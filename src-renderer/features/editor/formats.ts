import type { RequestTab } from "../../shell/tabs.ts";

/** Hex and base64 have no layout. */
export function canFormat(tab: RequestTab | undefined): boolean {
  const { body = "", bodyFormat } = tab?.spec ?? {};
  return bodyFormat === "raw" ? body.includes("{") : body !== "";
}

/** A file may give the format as a variable. Its body is then edited as JSON. */
export function formatOf({ bodyFormat }: RequestTab["spec"]): "json" | "text" | "raw" {
  return bodyFormat === "text" || bodyFormat === "raw" ? bodyFormat : "json";
}
