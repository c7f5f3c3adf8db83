import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { fetchOAuthToken } from "#main/core/auth/oauth.ts";

/** Asks a provider whose discovery document is `documentAt(origin)`. */
async function tokenFrom(documentAt) {
  const server = createServer(({ method, url, headers }, response) => {
    const answers = {
      "GET /.well-known/openid-configuration": documentAt(`http://${headers.host}`),
      "POST /issue": { access_token: "found" },
    };
    response.end(JSON.stringify(answers[`${method} ${url}`] ?? {}));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const tokenUrl = `http://127.0.0.1:${server.address().port}/.well-known/openid-configuration`;
  const auth = { type: "oauth2", grant: "client-credentials", tokenUrl, clientId: "c" };
  return fetchOAuthToken(auth, { settings: {}, interaction: {} }, new AbortController().signal);
}

test("a discovery document leads to the token endpoint", async () => {
  expect((await tokenFrom((origin) => ({ token_endpoint: `${origin}/issue` }))).value).toBe(
    "found",
  );
});

test("one that names no token endpoint is refused", async () => {
  await expect(tokenFrom(() => ({}))).rejects.toThrow("names no token_endpoint");
});
