import type { CustomFetchOptions } from "oauth4webapi";
import { postOnce } from "../connection/http1.ts";
import { planRoute } from "../connection/route.ts";
import { ConnectionFailure } from "../connection/trace.ts";
import { warnOnce } from "../connection/warn-once.ts";
import { WirecallError } from "../errors.ts";
import { MIB } from "../limits.ts";
import type { ConnectionSettings, Interaction } from "../settings.ts";

const ANSWER_SECONDS = 30;

export type Fetch = (
  url: string,
  options: Pick<CustomFetchOptions<"POST">, "headers"> & { body?: URLSearchParams },
) => Promise<Response>;

/**
 * Leaves what a call needs. An ID token is for signing in to an app, and could not be checked
 * without the provider's issuer. Some providers leave out the token's type.
 */
function essentials(body: Buffer, status: number): Record<string, unknown> {
  let json: unknown;
  try {
    json = JSON.parse(new TextDecoder().decode(body));
  } catch {
    throw new WirecallError(
      "auth",
      `The token endpoint answered HTTP ${status}, and not in JSON.`,
      {
        fix: "Check the token URL.",
      },
    );
  }
  const members = Object.entries({
    ...(json as object),
    id_token: null,
    scope: null,
    token_type: "bearer",
  });
  return Object.fromEntries(members.filter(([, value]) => value !== null && value !== ""));
}

/** Posts through the request's proxy, trusting its CA beside this machine's. It offers no identity. */
export function tokenFetch(
  settings: ConnectionSettings,
  interaction: Interaction,
  signal: AbortSignal,
): Fetch {
  return async (address, { headers, body }) => {
    const { origin, pathname, search } = new URL(address);
    const { proxy, connectTimeout, tls } = settings;
    const route = {
      ...planRoute({ address: origin, proxy, connectTimeout }, interaction),
      thirdParty: { ca: tls?.ca },
    };
    const { label, security, local } = route.endpoint;
    if (security === "plaintext" && !local) {
      warnOnce(
        interaction,
        `The token endpoint ${label} is plaintext: anyone on the way can read the credentials.`,
      );
    }
    const limit = AbortSignal.timeout((route.connectTimeout + ANSWER_SECONDS) * 1000);
    const post = { path: pathname + search, headers, body: body?.toString(), maxBytes: MIB };
    try {
      const reply = await postOnce({ route }, post, AbortSignal.any([signal, limit]));
      const json = essentials(reply.body, reply.status);
      // Some providers refuse with HTTP 200, and the library reads a refusal only from a 4xx.
      return Response.json(json, {
        status: "error" in json ? 400 : reply.status < 300 ? 200 : reply.status,
      });
    } catch (error) {
      if (signal.aborted) throw new WirecallError("cancelled", "Cancelled.");
      if (!(error instanceof ConnectionFailure)) throw error;
      throw new WirecallError("auth", `No token could be fetched. ${error.message}`, {
        fix: `Check the token URL. "wirecall doctor ${origin}" shows which step fails.`,
      });
    }
  };
}
