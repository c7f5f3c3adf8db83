import type { ConnectionSettings, Interaction } from "../settings.ts";
import type { Channel } from "../transport/call.ts";

export function explainFailures(
  channel: Channel,
  _settings: ConnectionSettings,
  _interaction: Interaction,
): Channel {
  return channel;
}
