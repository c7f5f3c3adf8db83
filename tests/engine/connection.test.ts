import { createPrivateKey } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { homePath } from "#main/core/home.ts";
import { makePki } from "#support/certificates.ts";
import { openEngine } from "#support/engine.ts";
import { tempFolder } from "#support/temp.ts";
import { mirror, startHttp2 } from "#support/wire-servers.ts";
import { workspace } from "#support/workspace.ts";

const pki = await makePki();

it("keeps an identity by host, shows no key, and lends it to no workspace unasked", async () => {
  const { connection } = openEngine().api;
  const tls = {
    cert: pki.server.cert,
    key: pki.server.key,
    ca: pki.ca.cert,
    requestCert: true,
    rejectUnauthorized: true,
  };
  const { address, seen } = await startHttp2(mirror, { tls });
  const locked = createPrivateKey(pki.client.key).export({
    type: "pkcs8",
    format: "pem",
    cipher: "aes-256-cbc",
    passphrase: "sesame",
  });
  const file = join(tempFolder({ "me.pem": pki.client.cert + locked }), "me.pem");
  const entry = { kind: "identity" as const, host: address, file };

  await expect(connection.saveCertificate({ entry })).rejects.toMatchObject({
    code: "passphrase",
    detail: { file, wrong: false },
  });
  await expect(connection.unlock({ file, passphrase: "no", remember: false })).rejects.toThrow(
    "Wrong passphrase",
  );
  await connection.unlock({ file, passphrase: "sesame", remember: false });
  await connection.saveCertificate({ entry });
  await connection.saveCertificate({ entry: { kind: "ca", host: "*", file: pki.tls.ca } });
  const second = { ...entry, file: pki.tls.cert, key: pki.tls.key };
  await expect(connection.saveCertificate({ entry: second })).rejects.toThrow("already");
  const views = await connection.certificates();
  expect(views.map(({ certificates }) => certificates[0].name)).toEqual([
    "Example Root CA",
    "dev-laptop",
  ]);
  expect(JSON.stringify(views) + readFileSync(homePath("certificates.json"), "utf8")).not.toMatch(
    /PRIVATE|sesame/,
  );

  const request = { spec: { address } };
  expect(await connection.status(request)).toMatchObject({ hostIdentity: file });
  const cloned = {
    spec: {},
    origin: {
      workspace: workspace({ "wirecall.yaml": `version: 1\ndefaults:\n  address: ${address}\n` }),
    },
  };
  await expect(connection.examine(cloned)).rejects.toMatchObject({ code: "trust" });
  expect(seen.connections).toBe(0);
  expect((await connection.examine(request)).problem).toBeUndefined();
  expect((await connection.status(request)).latest).toMatchObject({ security: "mtls" });

  await connection.removeCertificate(entry);
  expect((await connection.examine(request)).problem?.kind).toBe("client-wanted");
  await expect(connection.saveCertificate({ entry })).rejects.toMatchObject({ code: "passphrase" });
});
