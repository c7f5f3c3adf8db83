// OpenID Connect Discovery and RFC 8414: a provider's document stands in for its two URLs.
import { WirecallError } from "../errors.ts";
import type { Fetch } from "./token-endpoint.ts";

const DOCUMENT = /^https?:\/\/.*\/\.well-known\/(openid-configuration|oauth-authorization-server)/;

/** The settings, with each URL that names such a document replaced by the one that it gives. */
export async function withDiscoveredUrls<T extends { tokenUrl: string; authorizationUrl?: string }>(
  auth: T,
  fetch: Fetch,
): Promise<T> {
  const documents = new Map<string, Record<string, unknown>>();
  async function lookUp(url: string, key: string): Promise<string> {
    if (!DOCUMENT.test(url) || !URL.canParse(url)) return url;
    if (!documents.has(url)) {
      const response = await fetch(url, { headers: { accept: "application/json" } });
      documents.set(url, (await response.json()) as Record<string, unknown>);
    }
    const found = documents.get(url)?.[key];
    // A secret that was meant to travel over TLS must not be led off it.
    const scheme = url.startsWith("https:") ? "https://" : "http";
    if (typeof found === "string" && found.startsWith(scheme)) return found;
    throw new WirecallError("auth", `${url} names no ${key} that starts with ${scheme}.`, {
      fix: "Check the issuer, or give the provider's token and authorization URLs themselves.",
    });
  }
  const tokenUrl = await lookUp(auth.tokenUrl, "token_endpoint");
  const page = auth.authorizationUrl;
  return {
    ...auth,
    tokenUrl,
    authorizationUrl: page && (await lookUp(page, "authorization_endpoint")),
  };
}
