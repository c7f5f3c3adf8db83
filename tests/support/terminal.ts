// A real pseudo-terminal, in a tmux server of its own, which also renders what is on the screen.
import { execFile } from "node:child_process";
import { chmodSync } from "node:fs";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished } from "vitest";
import { CLI } from "./cli.ts";
import { tempFolder } from "./temp.ts";

const run = promisify(execFile);

/** Runs a shell command in a terminal, with `wirecall` on its PATH, until the test ends. */
export async function openTerminal(command: string, { cwd = tempFolder(), env = {} } = {}) {
  const folder = tempFolder({ wirecall: `#!/bin/sh\nexec '${process.execPath}' '${CLI}' "$@"\n` });
  chmodSync(join(folder, "wirecall"), 0o755);
  const own = { PATH: folder + delimiter + process.env.PATH, HOME: folder, LANG: "C.UTF-8" };
  const options = { cwd, env: { ...process.env, TMUX: undefined, ...own, ...env } };
  const tmux = async (...args: string[]) =>
    (await run("tmux", ["-S", join(folder, "socket"), "-f", "/dev/null", ...args], options)).stdout;
  const script = `trap : INT; ${command}; echo "[exit $?]"; exec cat`;
  await tmux("new-session", "-d", "-x", "150", "-y", "400", "sh", "-c", script);
  onTestFinished(async () => void (await tmux("kill-server")));

  const screen = async (...flags: string[]) =>
    (await tmux("capture-pane", "-p", ...flags)).replace(/ +$/gm, "").trimEnd();
  const patience = { timeout: 30_000, interval: 20 };
  const terminal = {
    screen,
    /** Keys as tmux names them: `Enter`, `Tab`, `C-c`. */
    press: (...keys: string[]) => tmux("send-keys", ...keys),
    type: (text: string) => tmux("send-keys", "-l", "--", text),
    shows: (text: string | RegExp) => expect.poll(() => screen(), patience).toMatch(text),
    /** Waits until the last line ends so. */
    at: (ending: string) =>
      expect.poll(async () => `${await screen()}$`, patience).toContain(`${ending}$`),
    /** Waits for a prompt, then types a line, or presses the one key in `<>`. */
    async answer(prompt: string, reply: string) {
      await terminal.at(prompt);
      const key = /^<(.+)>$/.exec(reply)?.[1];
      await (key ? terminal.press(key) : terminal.type(`${reply}\r`));
    },
  };
  return terminal;
}
