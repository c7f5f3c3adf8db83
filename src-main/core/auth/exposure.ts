// Pure, so that the window warns while the request is still being written.
import type { Endpoint } from "../connection/address.ts";
import type { RequestSettings } from "../settings.ts";

const CREDENTIAL_NAME =
  /authorization|cookie|api[-_]?key|secret|password|(^|[-_])(token|jwt|auth)(-bin)?$/i;

/** The warning for credentials that would leave this machine unencrypted, if they would. */
export function exposureOf(
  { auth, metadata = [] }: RequestSettings,
  endpoint: Endpoint,
): string | undefined {
  const hasCredentials =
    (auth !== undefined && auth.type !== "none") ||
    metadata.some(({ name, disabled }) => !disabled && CREDENTIAL_NAME.test(name.trim()));
  if (!hasCredentials || endpoint.security !== "plaintext" || endpoint.local) return undefined;
  return `Credentials go to ${endpoint.label} in plaintext: anyone on the way can read them.`;
}
