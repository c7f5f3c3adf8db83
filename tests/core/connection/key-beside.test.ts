import { createPrivateKey } from "node:crypto";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { keyBeside } from "#main/core/connection/identity/key-beside.ts";
import { makePki } from "#support/certificates.ts";
import { tempFolder } from "#support/temp.ts";

const { client, server } = await makePki();
const locked = createPrivateKey(client.key).export({
  ...{ type: "pkcs8", format: "pem" },
  ...{ cipher: "aes-256-cbc", passphrase: "sesame" },
});

test.each([
  [
    "one that fits, whatever its name",
    { "me.key": server.key, "privkey.pem": client.key },
    "privkey.pem",
  ],
  [
    "an encrypted one of the same name",
    { "ca-key.pem": locked, "me-key.pem": locked },
    "me-key.pem",
  ],
  ["none that does not fit", { "me.key": server.key, "notes.key": "-----BEGIN" }, undefined],
  [
    "none for a file that holds its own",
    { "me.crt": client.cert + client.key, "me.key": client.key },
    undefined,
  ],
])("the key beside a certificate is %s", async (_, files, name) => {
  const found = await keyBeside(join(tempFolder({ "me.crt": client.cert, ...files }), "me.crt"));
  expect(found && basename(found)).toBe(name);
});
