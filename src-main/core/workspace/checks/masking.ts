import type { Checks } from "../../client/checks/checks.ts";
import type { Actual } from "../../client/result.ts";
import { isSecretName } from "../../secret-names.ts";
import type { RequestSpec } from "../../settings.ts";
import { createMask, MASK, maskFields } from "../variables/credentials.ts";

export type Mask = (text: string) => string;

const BASE64 = /[A-Za-z\d+/]{8,}={0,2}/g;

/** For what a server says, where a secret may lie anywhere within the base64 of a bytes field. */
export function createReplyMask(secrets: string[]): Mask {
  const mask = createMask(secrets);
  const long = secrets.filter((secret) => mask(secret) !== secret);
  function maskEncoded(text: string): string {
    const bytes = Buffer.from(text, "base64");
    return long.some((secret) => bytes.includes(secret)) ? MASK : text;
  }
  return (text) => mask(long.length > 0 ? text.replace(BASE64, maskEncoded) : text);
}

/** The same, and the text of JSON fields such as `password` too. */
export function withSecretFields(mask: Mask): Mask {
  return (text) => maskFields(mask(text), () => MASK);
}

/** The captures that are credentials, by their own name or by the field that they read. */
export function capturedSecrets(
  { capture = {} }: RequestSpec,
  captured: ReadonlyMap<string, string>,
): string[] {
  const lastName = (text = ""): string => /([\w-]+)["'\]\s]*$/.exec(text)?.[1] ?? "";
  return [...captured]
    .filter(([name]) => isSecretName(name) || isSecretName(lastName(capture[name])))
    .map(([, value]) => value);
}

function isSecretText({ expression, value }: Actual): boolean {
  return isSecretName(expression) && value.length > 2 && value.startsWith('"');
}

/**
 * A request's checks, whose results hold no secret. `maskFor` is asked when the call has ended. It
 * is given the secrets that were just captured, and told whether a result shows any of the reply.
 */
export function maskedChecks(
  spec: RequestSpec,
  maskFor: (captured: string[], showsReply: boolean) => Mask,
): Checks {
  return {
    expect: spec.expect,
    capture: spec.capture,
    mask(results, captured) {
      const showsReply = results.some(({ passed }) => !passed);
      const mask = withSecretFields(maskFor(capturedSecrets(spec, captured), showsReply));
      return results.map((result) => ({
        ...result,
        expression: mask(result.expression),
        error: result.error && mask(result.error),
        actual: result.actual.map((part) => ({
          expression: mask(part.expression),
          value: isSecretText(part) ? `"${MASK}"` : mask(part.value),
        })),
      }));
    },
  };
}
