import { createPrivateKey } from "node:crypto";
import { expect, it } from "vitest";
import { makePki } from "#support/certificates.ts";
import { runCli } from "#support/cli.ts";
import { missing } from "#support/system.ts";
import { tempFolder } from "#support/temp.ts";
import { openTerminal } from "#support/terminal.ts";
import { len } from "#support/wire.ts";
import { DEMO_PROTOSET, reply, scriptedServer } from "./servers.ts";

const { ca, server: own, client } = await makePki();
const encryption = {
  type: "pkcs8",
  format: "pem",
  cipher: "aes-256-cbc",
  passphrase: "open",
} as const;
const cwd = tempFolder({
  "me.pem": client.cert + String(createPrivateKey(client.key).export(encryption)),
  "ca.pem": ca.cert,
});
const tls = { cert: own.cert, key: own.key, ca: ca.cert, requestCert: true };
const serve = () => scriptedServer((stream) => reply(stream, [len(1, "welcome")], {}), tls);
const flags = ["--cacert", "ca.pem", "--protoset", DEMO_PROTOSET];

it("takes a passphrase from curl's -E, and refuses a wrong one", async () => {
  const url = `https://${await serve()}/playground.v1.Playground/Echo`;
  const run = (cert: string) => runCli(["grpcurl", "--curl", ...flags, "-E", cert, url], { cwd });
  expect((await run("me.pem:open")).stdout).toContain("welcome");
  expect(await run("me.pem:shut")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/passphrase.*wrong|wrong passphrase/i),
  });
});

it.skipIf(missing("tmux"))(
  "asks for a passphrase in the REPL, and then has the keyboard back",
  async () => {
    const address = await serve();
    const command = `wirecall repl ${address} --cert me.pem '${flags.join("' '")}'`;
    const { answer, shows, screen, type, at } = await openTerminal(command, { cwd });
    await answer(`${address}>`, "call Echo");
    await answer("text (TYPE_STRING) =>", "<C-c>");
    await shows(/Passphrase for .*me\.pem/);
    await type("open\r");
    await answer("keychain? (y/N)", "n");
    await shows('"text": "welcome"');
    await answer(`${address}>`, "exit");
    await at("[exit 0]");
    expect(await screen()).not.toContain("open");
  },
);
