import { CommanderError } from "commander";
import { createPool } from "../../core/client/pool.ts";
import { detailOf, toReport, WirecallError } from "../../core/errors.ts";
import type { Interaction } from "../../core/settings.ts";
import type { Setup } from "../defaults.ts";
import { EXIT, printError } from "../failure.ts";
import { terminalInteraction } from "../interaction.ts";
import { interruptSignal } from "../interrupt.ts";
import { note } from "../output.ts";
import { safeLine } from "../safe-text.ts";
import { splitWords } from "../words.ts";
import { buildCommands, type Effects } from "./commands.ts";
import { completeCommand } from "./complete.ts";
import type { Console } from "./console.ts";
import { openHistory } from "./history.ts";
import { openKeyboard } from "./keyboard.ts";
import { openScript } from "./script.ts";
import { inSchema, narrowSelection, promptOf, type Session } from "./session.ts";

function interactionFor(console: Console): Interaction {
  const { askPassphrase, warn, ...rest } = terminalInteraction();
  return {
    ...rest,
    warn: (text) => console.above(() => warn?.(text)),
    askPassphrase: askPassphrase && ((...asked) => console.aside(() => askPassphrase(...asked))),
  };
}

async function runLine(session: Session, line: string): Promise<Effects> {
  const effects: Effects = {};
  try {
    await buildCommands(session, effects).parseAsync(splitWords(line), { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    // Commander has printed the help, or what is wrong.
    if (error.exitCode !== 0) return { exitCode: EXIT.usage, exit: !session.console.attended };
  }
  return effects;
}

async function converse(session: Session): Promise<void> {
  const history = await openHistory();
  note('Type "help" for the commands. Tab completes, and Ctrl+D leaves.', "dim");
  for (;;) {
    const answer = await session.console.ask({
      prompt: safeLine(promptOf(session)),
      history: history.lines,
      complete: (line) => completeCommand(session, line),
      signal: interruptSignal(),
    });
    if (answer === "end") return;
    if (answer === "skip" || answer.line.trim() === "") continue;
    await history.add(answer.line.trim());
    try {
      if ((await runLine(session, answer.line)).exit) return;
    } catch (error) {
      const { code, message } = toReport(error);
      if (code === "cancelled") note(message);
      else await printError(error);
    }
  }
}

/** A local failure ends a script, whose next lines would be taken for commands. */
async function runScript(session: Session): Promise<void> {
  for (;;) {
    const answer = await session.console.ask({ prompt: "" });
    if (interruptSignal().aborted) throw new WirecallError("cancelled", "Cancelled.");
    if (answer === "end") return;
    if (answer === "skip" || /^\s*(#|$)/.test(answer.line)) continue;
    const { exit, exitCode } = await runLine(session, answer.line);
    if (exitCode) process.exitCode = exitCode;
    if (exit) return;
  }
}

export async function runRepl(
  { settings, mask, selected = {} }: Setup,
  bytes: Session["bytes"],
): Promise<void> {
  const attended = process.stdin.isTTY && process.stderr.isTTY;
  const console = attended ? openKeyboard() : openScript(interruptSignal());
  const pool = createPool(interactionFor(console));
  const session: Session = {
    console,
    pool,
    mask,
    bytes,
    settings,
    selection: selected,
    sent: new Map(),
  };
  try {
    await inSchema(session, (schema) => narrowSelection(session, schema)).catch(async (error) => {
      // A server that refuses reflection with a status may want a header, which can be set here.
      if (!detailOf(error, "schema")?.status) throw error;
      await printError(error);
    });
    await (attended ? converse(session) : runScript(session));
  } finally {
    console.close();
  }
}
