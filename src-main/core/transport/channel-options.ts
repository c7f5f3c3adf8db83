import { constants } from "node:buffer";
import { DEFAULT_MAX_MESSAGE_BYTES } from "../limits.ts";
import type { ConnectionSettings } from "../settings.ts";
import { checkMetadata } from "./metadata.ts";

export function messageLimit({ maxMessageBytes }: ConnectionSettings): number {
  return Math.min(Math.ceil(maxMessageBytes || DEFAULT_MAX_MESSAGE_BYTES), constants.MAX_LENGTH);
}

export function userAgentOf({ userAgent }: ConnectionSettings): string {
  if (!userAgent) return "wirecall";
  return checkMetadata([{ name: "user-agent", value: userAgent }])[0]?.value || "wirecall";
}
