import type { KeyObject } from "node:crypto";
import { CompactSign } from "jose";
import { readKeys } from "../connection/identity/identity.ts";
import { messageOf, WirecallError } from "../errors.ts";
import type { AuthSettings, Interaction } from "../settings.ts";
import { JWT_ALGORITHMS } from "./jwt-algorithms.ts";

type JwtSettings = Extract<AuthSettings, { type: "jwt" }>;

const USUAL_LIFETIME_SECONDS = 300;

function refuse(message: string, fix: string): never {
  throw new WirecallError("auth", message, { fix });
}

/** The claims as typed, so that a long number keeps its digits, with the times that they leave out. */
function payloadOf({ claims, lifetime }: JwtSettings): string {
  const text = claims?.trim() || "{}";
  const fix = 'Write them as in {"sub": "me", "aud": "orders"}.';
  let given: object;
  try {
    given = JSON.parse(text) as object;
  } catch {
    refuse("The JWT's claims are not valid JSON.", fix);
  }
  if (!text.startsWith("{")) refuse("The JWT's claims are not a JSON object.", fix);
  const iat = Math.floor(Date.now() / 1000);
  const times = Object.entries({ iat, exp: iat + Math.ceil(lifetime || USUAL_LIFETIME_SECONDS) })
    .filter(([name]) => !(name in given))
    .map(([name, time]) => `"${name}":${time}`);
  return `{${[text.slice(1, -1).trim(), ...times].filter(Boolean).join(",")}}`;
}

async function keyOf(
  auth: JwtSettings,
  alg: string,
  interaction: Interaction,
): Promise<KeyObject | Buffer> {
  if (alg.startsWith("HS")) {
    return Buffer.from(auth.secret || refuse(`${alg} needs a secret.`, "Enter the shared secret."));
  }
  if (!auth.keyFile) refuse(`${alg} needs a private key.`, "Choose the key's file.");
  return (await readKeys(auth.keyFile, interaction))[0] as KeyObject;
}

/** A new token for each call. */
export async function signJwt(auth: JwtSettings, interaction: Interaction): Promise<string> {
  const alg =
    JWT_ALGORITHMS.find((name) => name.toLowerCase() === auth.algorithm.trim().toLowerCase()) ??
    refuse(
      `"${auth.algorithm}" is not a JWT algorithm.`,
      `Use one of ${JWT_ALGORITHMS.join(", ")}.`,
    );
  const key = await keyOf(auth, alg, interaction);
  return new CompactSign(Buffer.from(payloadOf(auth)))
    .setProtectedHeader({ alg, typ: "JWT", kid: auth.keyId?.trim() || undefined })
    .sign(key)
    .catch((error: unknown) =>
      refuse(
        `The key cannot sign with ${alg}: ${messageOf(error)}`,
        "Choose the algorithm that fits the key.",
      ),
    );
}
