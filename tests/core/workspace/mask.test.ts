import fc from "fast-check";
import { expect, test } from "vitest";
import { isSecretName } from "#main/core/secret-names.ts";
import { createMask, MASK, maskMetadata } from "#main/core/workspace/variables/credentials.ts";

const SECRET = `pa"ss\\w<ö>rd it's/${"k3Yz9Qw7".repeat(4)}`;
const json = (text) => JSON.stringify(text).slice(1, -1);

test.each([
  ["JSON", json(SECRET)],
  ["JSON within JSON", json(json(SECRET))],
  ["Go's JSON", json(SECRET).replace("<", "\\u003c").replace(">", "\\u003e")],
  ["Python's JSON", json(SECRET).replace("ö", "\\u00f6")],
  ["a URL", encodeURIComponent(SECRET)],
  ["base64", Buffer.from(SECRET).toString("base64url")],
  ["hex", Buffer.from(SECRET).toString("hex")],
  ["its first 20 characters", SECRET.slice(0, 20)],
])("a secret is masked as %s", (_, form) => {
  expect(createMask([SECRET])(`got [${form}]`)).toBe(`got [${MASK}]`);
});

test("no part of a secret is left beside a cut, wherever that falls", () => {
  const secrets = fc.stringMatching(/^[A-Za-z0-9"\\é]{40,150}$/);
  fc.assert(
    fc.property(secrets, fc.integer({ min: 8, max: 39 }), (secret, length) => {
      const mask = createMask([secret]);
      expect(mask(`<${json(secret).slice(0, length)}…>`)).toBe(`<${MASK}…>`);
      expect(mask(`<...${secret.slice(-length)}>`)).not.toMatch(/[^.<>•]/);
    }),
  );
});

test("text that only resembles a secret stays", () => {
  const text = "See https://orders.example.com/docs… or orders-service-eu.";
  const secrets = ["https://orders.example.com/hook/81f2", "orders-service-token-1", "eu"];
  expect(createMask(secrets)(text)).toBe(text);
});

test("one rule tells the names of credentials from others", () => {
  const held = `authorization Proxy-Authorization cookie set-cookie x-auth auth-bin X-Auth-Token
    x-api-key x-auth-key x-session-id x-hub-signature ocp-apim-subscription-key db_pwd accessToken`;
  const plain = `author :authority auth_url www-authenticate page_token x-page-token session_id
    idempotency-key x-request-id token_url key`;
  expect(held.split(/\s+/).filter((name) => !isSecretName(name))).toEqual([]);
  expect(plain.split(/\s+/).filter(isSecretName)).toEqual([]);
});

test("metadata shows a credential's scheme alone, whatever an API key's header is called", () => {
  const entries = Object.entries({ authorization: "Bearer abc", "x-door": "k", "x-team": "a" });
  const shown = maskMetadata(
    entries.map(([name, value]) => ({ name, value })),
    { type: "api-key", name: "X-Door", value: "k" },
  );
  expect(shown.map(({ value }) => value)).toEqual([`Bearer ${MASK}`, MASK, "a"]);
});
