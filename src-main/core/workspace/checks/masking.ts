import type { Checks } from "../../client/checks/checks.ts";
import type { Actual } from "../../client/result.ts";
import { isSecretName } from "../../secret-names.ts";
import type { RequestSpec } from "../../settings.ts";
import { createMask, MASK, maskFields } from "../variables/credentials.ts";

export type Mask = (text: string) => string;

const BASE64 = /[A-Za-z\d+/]{8,}={0,2}/g;
/** As in `createMask`, a shorter value would blot out ordinary text. */
const SHORTEST_MASKED = 4;
/** A mask costs each text a search for every form of every secret, so past this they are sifted. */
const FEW = 32;

/** A secret's first letters are the same in every escaped form of it. */
const startOf = (secret: string): string => /[A-Za-z\d]{1,4}/.exec(secret)?.[0] ?? "";
const HEX = /[\da-f]{16}/;

/**
 * For what a server says, where a secret may lie anywhere within the base64 of a bytes field.
 * The first few of `secrets` are masked even where a cut has taken their start.
 */
export function createReplyMask(secrets: string[]): Mask {
  const long = secrets.filter(({ length }) => length >= SHORTEST_MASKED);
  const [first, rest] = [long.slice(0, FEW), long.slice(FEW)];
  const starts = rest.map(startOf);
  const maskFirst = createMask(first);
  function maskEncoded(text: string): string {
    const decoded = Buffer.from(text, "base64").toString();
    return long.some((secret) => decoded.includes(secret)) ? MASK : text;
  }
  return (text) => {
    const more = HEX.test(text) ? rest : rest.filter((_, at) => text.includes(starts[at] ?? ""));
    const mask = more.length > 0 ? createMask([...first, ...more]) : maskFirst;
    return mask(long.length > 0 ? text.replace(BASE64, maskEncoded) : text);
  };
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
