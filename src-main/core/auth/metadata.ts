import type { Interaction, MetadataEntry, RequestSettings } from "../settings.ts";

export function authMetadata(
  { auth }: RequestSettings,
  _interaction: Interaction,
  _signal: AbortSignal,
): Promise<MetadataEntry[]> {
  if (auth?.type === "bearer")
    return Promise.resolve([{ name: "authorization", value: `Bearer ${auth.token}` }]);
  if (auth?.type === "api-key") return Promise.resolve([{ name: auth.name, value: auth.value }]);
  if (auth?.type !== "basic") return Promise.resolve([]);
  const pair = Buffer.from(`${auth.username}:${auth.password}`).toString("base64");
  return Promise.resolve([{ name: "authorization", value: `Basic ${pair}` }]);
}
