// The fields of each kind of auth.
import { JWT_ALGORITHMS } from "#main/core/auth/jwt-algorithms.ts";
import type { AuthSettings } from "#main/core/settings.ts";

export interface AuthField {
  name: string;
  label: string;
  input?: "secret" | "key-file" | "json" | "seconds";
  options?: { value: string; label: string }[];
  placeholder?: string;
  help?: string;
}

/** Each kind's name, and what it starts as. Whatever is not in `blank` may be left out. */
export const KINDS: {
  [Type in AuthSettings["type"]]: { label: string; blank: AuthSettings & { type: Type } };
} = {
  none: { label: "None", blank: { type: "none" } },
  bearer: { label: "Bearer token", blank: { type: "bearer", token: "" } },
  basic: { label: "Basic", blank: { type: "basic", username: "", password: "" } },
  "api-key": { label: "API key", blank: { type: "api-key", name: "x-api-key", value: "" } },
  oauth2: {
    label: "OAuth 2",
    blank: { type: "oauth2", grant: "client-credentials", tokenUrl: "", clientId: "" },
  },
  jwt: { label: "Signed JWT", blank: { type: "jwt", algorithm: "HS256" } },
  command: { label: "Token from a command", blank: { type: "command", command: "" } },
};

const GRANTS = [
  { value: "client-credentials", label: "Client credentials" },
  { value: "authorization-code", label: "Authorization code, in the browser" },
];

const BROWSER_FIELDS: AuthField[] = [
  {
    name: "authorizationUrl",
    label: "Authorization URL",
    placeholder: "https://login.example.com/authorize",
  },
  {
    name: "redirectUrl",
    label: "Redirect URL",
    placeholder: "http://127.0.0.1/callback",
    help: "As it is registered with the provider. With no port, any free one is used.",
  },
];

export function fieldsOf(auth: AuthSettings): AuthField[] {
  switch (auth.type) {
    case "none":
      return [];
    case "bearer":
      return [{ name: "token", label: "Token", input: "secret" }];
    case "basic":
      return [
        { name: "username", label: "User name" },
        { name: "password", label: "Password", input: "secret" },
      ];
    case "api-key":
      return [
        { name: "name", label: "Metadata name" },
        { name: "value", label: "Key", input: "secret" },
      ];
    case "oauth2":
      return [
        { name: "grant", label: "Grant", options: GRANTS },
        ...(auth.grant === "authorization-code" ? BROWSER_FIELDS : []),
        { name: "tokenUrl", label: "Token URL", placeholder: "https://login.example.com/token" },
        { name: "clientId", label: "Client ID" },
        { name: "clientSecret", label: "Client secret", input: "secret" },
        { name: "scope", label: "Scope" },
        { name: "audience", label: "Audience" },
      ];
    case "jwt":
      return [
        {
          name: "algorithm",
          label: "Algorithm",
          options: JWT_ALGORITHMS.map((value) => ({ value, label: value })),
        },
        /^hs/i.test(auth.algorithm)
          ? { name: "secret", label: "Secret", input: "secret" }
          : { name: "keyFile", label: "Private key", input: "key-file" },
        { name: "keyId", label: "Key ID" },
        {
          name: "claims",
          label: "Claims",
          input: "json",
          placeholder: '{"sub": "me", "aud": "orders"}',
        },
        {
          name: "lifetime",
          label: "Lifetime",
          input: "seconds",
          placeholder: "300",
          help: "Sets exp, unless the claims do.",
        },
      ];
    case "command":
      return [
        {
          name: "command",
          label: "Command",
          placeholder: "gcloud auth print-access-token",
          help: "It runs in the shell, and what it prints is sent as a bearer token.",
        },
      ];
  }
}
