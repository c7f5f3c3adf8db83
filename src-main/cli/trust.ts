import { WirecallError } from "../core/errors.ts";
import type { AskTrust } from "../core/workspace/trust.ts";
import { note } from "./output.ts";
import { safeLine } from "./safe-text.ts";

/**
 * `--trust` holds for one run, and says nothing of a new address for credentials. A yes at the
 * terminal is remembered, as it is in the window.
 */
export function askTrust({ trust }: { trust?: boolean }): AskTrust {
  return async (question) => {
    const hasTerminal = process.stdin.isTTY && process.stderr.isTTY;
    // Some CI systems give a job a terminal, at which nobody sits.
    const isPipeline = !/^(|0|false)$/i.test(process.env.CI ?? "");
    if (question.hasMoved && (!hasTerminal || isPipeline)) return "unattended";
    if (trust && !question.hasMoved) return true;
    const { distrustError, grantTrust } = await import("../core/workspace/trust.ts");
    if (!hasTerminal) {
      throw distrustError(question, "If you trust the workspace's authors, add --trust.");
    }
    note(
      `The workspace ${safeLine(question.root)} ${question.hasMoved ? "has changed, and " : ""}wants to:`,
    );
    for (const need of question.needs) note(`  ${need.text}`, "yellow");
    const { confirm } = await import("@inquirer/prompts");
    const asked = confirm({ message: "Allow it?", default: false }, { output: process.stderr });
    const allowed = await asked.catch((cause: unknown) => {
      throw new WirecallError("cancelled", "Cancelled.", { cause });
    });
    if (allowed) await grantTrust(question);
    return allowed;
  };
}
