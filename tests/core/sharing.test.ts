import { describe, expect, it } from "vitest";
import type { RequestSettings } from "#main/core/settings.ts";
import { connectionKey, savedSchemaKey, schemaKey, tokenKey } from "#main/core/sharing.ts";

const auth = { type: "oauth2", grant: "client-credentials", tokenUrl: "u", clientId: "c" } as const;
const header = (name: string, value: string) => ({ name, value });
const base: RequestSettings = { address: "a:1", auth, metadata: [header("x-app", "one")] };
const plus = (...entries) => ({ metadata: [...entries, ...base.metadata!] });
const KEYS = {
  connection: connectionKey,
  schema: schemaKey,
  saved: savedSchemaKey,
  token: tokenKey,
};

describe("two requests that differ in", () => {
  it.each<[string, RequestSettings, string[]]>([
    ["the address", { address: "b:1" }, ["connection", "schema", "saved", "token"]],
    ["spaces around it", { address: " a:1 " }, []],
    ["the authority", { authority: "b" }, ["connection", "schema", "saved"]],
    ["a client certificate", { tls: { cert: "c" } }, ["connection", "schema"]],
    ["naming the default protocol", { protocol: "grpc", tls: {} }, []],
    ["a header's value", { metadata: [header("x-app", "two")] }, ["schema", "saved"]],
    ["a header's spelling", { metadata: [header("X-App ", "one")] }, []],
    ["a disabled header", plus({ ...header("x-b", "1"), disabled: true }), []],
    ["a trace's id", plus(header("traceparent", "1"), header("x-request-id", "2")), []],
    ["a credential", plus(header("x-api-key", "k")), ["schema"]],
    ["OAuth's scope", { auth: { ...auth, scope: "s" } }, ["schema", "token"]],
    ["the deadline", { deadline: 1, compression: "gzip" }, []],
  ])("%s share all but %j", (_, changes, apart) => {
    const other = { ...base, ...changes };
    expect(Object.keys(KEYS).filter((name) => KEYS[name](base) !== KEYS[name](other))).toEqual(
      apart,
    );
  });
});

it("a schema from files alone is shared whatever the server and the metadata", () => {
  const schema = { protos: ["a.proto"] };
  expect(schemaKey({ ...base, schema })).toBe(schemaKey({ address: "b:1", schema }));
});

it("a token's key is the one that the keychain holds tokens under", () => {
  expect(tokenKey(base)).toBe('["a:1",null,"client-credentials","u",null,"c",null,null,null]');
});
