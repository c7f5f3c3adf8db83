import { toReport } from "#main/core/errors.ts";
import { features } from "./registry.ts";

/**
 * Runs something that the user asked for. If it fails for want of a passphrase or of trust, the
 * user is asked, and it runs again. Both fail before anything is sent, so no call is repeated.
 */
export async function withRecovery<T>(attempt: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      const report = toReport(error);
      const cure = features.map(({ recover }) => recover?.[report.code]).find(Boolean);
      if (!(await cure?.(report))) throw error;
    }
  }
}
