import type { Checks } from "../../client/checks/checks.ts";
import type { Actual } from "../../client/result.ts";
import { isSecretName } from "../../secret-names.ts";
import type { RequestSpec } from "../../settings.ts";
import { createMask, MASK, maskFields, secretValues } from "../variables/credentials.ts";

function isSecretText({ expression, value }: Actual): boolean {
  return isSecretName(expression) && value.length > 2 && value.startsWith('"');
}

/** A request's checks, whose results hold no secret. `secrets` is asked when the call has ended. */
export function maskedChecks({ expect, capture }: RequestSpec, secrets: () => string[]): Checks {
  return {
    expect,
    capture,
    mask(results, captured) {
      const hide = createMask([...secrets(), ...secretValues(captured)]);
      const mask = (text: string): string => maskFields(hide(text), () => MASK);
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
