import { type ErrorCode, type ErrorReport, toReport } from "#main/core/errors.ts";
import { features } from "./registry.ts";

function cure<Code extends ErrorCode>({ code, detail }: ErrorReport<Code>): Promise<boolean> {
  const ask = features.map(({ recover }) => recover?.[code]).find(Boolean);
  return ask && detail ? ask(detail) : Promise.resolve(false);
}

/**
 * Runs something that the user asked for. If it fails for want of a passphrase or of trust, the
 * user is asked, and it runs again. Both fail before anything is sent, so no call is repeated.
 */
export async function withRecovery<T>(attempt: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (!(await cure(toReport(error)))) throw error;
    }
  }
}
