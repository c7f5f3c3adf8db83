import type { Pool } from "../core/client/pool.ts";
import { planRoute } from "../core/connection/route.ts";
import { loadTlsFiles } from "../core/connection/tls-files.ts";
import type { Interaction, RequestSettings } from "../core/settings.ts";
import { checkMetadata } from "../core/transport/metadata.ts";

/**
 * Throws for what is wrong on this side: the address, the metadata, a certificate, a schema's files.
 * A server that will run unattended should refuse those at its start. The upstream is not asked.
 */
export async function checkSettings(
  pool: Pool,
  settings: RequestSettings,
  interaction: Interaction,
): Promise<void> {
  const route = planRoute(settings, interaction);
  checkMetadata(settings.metadata ?? []);
  if (route.endpoint.security === "tls") await loadTlsFiles({ route });
  await pool.client({ ...settings, schema: { ...settings.schema, reflect: false } }).schema();
}
