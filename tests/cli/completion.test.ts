import { describe, it } from "vitest";
import { missing } from "#support/system.ts";
import { tempFolder } from "#support/temp.ts";
import { openTerminal } from "#support/terminal.ts";
import { demoForFile } from "./servers.ts";

const demo = await demoForFile();

describe.each([
  ["bash", "bash --norc", "source <(wirecall completion bash)", []],
  [
    "zsh",
    "zsh -f",
    "autoload -Uz compinit; compinit -u; source <(wirecall completion zsh)",
    ["zsh"],
  ],
  [
    "fish",
    "fish --no-config",
    "set fish_autosuggestion_enabled 0; wirecall completion fish | source",
    ["fish"],
  ],
])("%s", (_, shell, setUp, needs) => {
  it.skipIf(missing("tmux", ...needs))(
    "completes a command, method, flag, choice and file",
    async () => {
      const terminal = await openTerminal(shell, { cwd: tempFolder({ "root-ca.pem": "" }) });
      await terminal.shows(/[#$%>]$/);
      await terminal.type(`${setUp}; echo is-'ready'\r`);
      await terminal.shows(/is-ready\n[^]*[#$%>]$/);
      for (const [typed, completed] of [
        ["wirecall cal", "wirecall call"],
        [`${demo} market.v1.Quotes/G`, `${demo} market.v1.Quotes/GetQuote`],
        ["--ou", "GetQuote --out"],
        ["nd", "--out ndjson"],
        ["--cacert ro", "--cacert root-ca.pem"],
      ]) {
        await terminal.type(`${typed}\t`);
        await terminal.at(completed);
      }
    },
  );
});
