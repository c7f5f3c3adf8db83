// Pure, so that the window warns while the request is still being written.
import type { Endpoint } from "../connection/address.ts";
import { isSecretName } from "../secret-names.ts";
import type { RequestSettings } from "../settings.ts";

/** The warning for credentials that would leave this machine unencrypted, if they would. */
export function exposureOf(
  { auth, metadata = [] }: RequestSettings,
  endpoint: Endpoint,
): string | undefined {
  const hasCredentials =
    (auth !== undefined && auth.type !== "none") ||
    metadata.some(({ name, disabled }) => !disabled && isSecretName(name));
  if (!hasCredentials || endpoint.security !== "plaintext" || endpoint.local) return undefined;
  return `Credentials go to ${endpoint.label} in plaintext: anyone on the way can read them.`;
}
