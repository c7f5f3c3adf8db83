import type { AuthSettings } from "../../settings.ts";
import type { Data } from "../files/yaml-nodes.ts";
import { type Collection, skip } from "./collection.ts";
import { text } from "./foreign.ts";

/** Other clients' auth, whose kinds and fields differ in little but spelling. */
export function authOf(
  collection: Collection,
  item: string,
  type: unknown,
  fields: Data,
): AuthSettings | undefined {
  const kind = text(type)
    .toLowerCase()
    .replace(/[^a-z\d]/g, "");
  const field = (...names: string[]): string =>
    names.map((name) => text(fields[name])).find(Boolean) ?? "";
  if (kind === "" || kind === "inherit" || fields.disabled === true) return undefined;
  if (kind === "none" || kind === "noauth") return { type: "none" };
  if (kind === "bearer") return { type: "bearer", token: field("token") };
  if (kind === "basic") {
    return { type: "basic", username: field("username"), password: field("password") };
  }
  if (kind === "apikey") return { type: "api-key", name: field("key"), value: field("value") };
  const grant = field("grantType", "grant_type").replace("_", "-");
  if (kind === "oauth2" && (grant === "client-credentials" || grant === "authorization-code")) {
    return {
      type: "oauth2",
      grant,
      tokenUrl: field("accessTokenUrl", "access_token_url"),
      authorizationUrl: field("authorizationUrl", "authorization_url", "authUrl") || undefined,
      clientId: field("clientId", "client_id"),
      clientSecret: field("clientSecret", "client_secret") || undefined,
      scope: field("scope") || undefined,
      audience: field("audience") || undefined,
    };
  }
  skip(collection, item, `its ${text(type)} auth`);
  return undefined;
}
