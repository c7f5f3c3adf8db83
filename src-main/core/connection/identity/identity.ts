import type { KeyObject, X509Certificate } from "node:crypto";
import type { Interaction } from "../../settings.ts";
import { summarize } from "../certificate.ts";
import { currentFile, type FileContent } from "../watched-file.ts";
import { readContents } from "./contents.ts";
import { damaged, identityError, passphraseError } from "./faults.ts";
import { openAll, type Opened } from "./opened.ts";
import {
  type Answer,
  isUnlocked,
  keepPassphrase,
  suggestPassphrase,
  unlock,
} from "./passphrases.ts";

/** A client certificate with its key. The key lives in memory alone. */
export interface Identity {
  file: string;
  /** The client's own certificate, then its issuers. */
  chain: [X509Certificate, ...X509Certificate[]];
  key: KeyObject;
}

const FORMS = "Choose a PEM, DER, PKCS#7 or PKCS#12 (.p12, .pfx) file.";

/** All that a file holds. A passphrase is asked for only when the `wanted` part is locked. */
async function openFile(
  file: FileContent,
  wanted: keyof Opened,
  interaction: Interaction,
): Promise<Opened> {
  const contents = await readContents(file);
  if (contents.locks.length === 0 || contents[wanted].length > 0) return contents;
  const attempt = (passphrase: string): Promise<Opened | undefined> =>
    openAll(contents, passphrase).catch(() => {
      throw damaged(file.path, "an encrypted part");
    });
  return unlock(file.path, attempt, interaction);
}

/** Takes a passphrase that was asked for elsewhere, as in the window. Throws for a wrong one. */
export async function offerPassphrase(
  path: string,
  answer: Answer,
  interaction: Interaction,
): Promise<void> {
  const file = await currentFile(path, "the file");
  if (!(await openAll(await readContents(file), answer.passphrase)))
    throw passphraseError(file.path, true);
  await keepPassphrase(file.path, answer, interaction);
}

/** Has `fetch` give a passphrase, if the file is locked and none has opened it yet. */
export async function supplyPassphrase(
  path: string,
  wanted: keyof Opened,
  fetch: () => Promise<string>,
): Promise<void> {
  // A file that cannot be read is reported by what connects, with its remedies.
  const file = await currentFile(path, "the file").catch(() => undefined);
  if (file === undefined || isUnlocked(file.path)) return;
  const contents = await readContents(file).catch(() => undefined);
  if (contents?.locks.length && contents[wanted].length === 0)
    suggestPassphrase(file.path, await fetch());
}

function requireCertificates({ certificates, keys }: Opened, path: string): X509Certificate[] {
  if (certificates.length > 0) return certificates;
  const message = `${path} holds ${keys.length > 0 ? "a private key, but " : ""}no certificate.`;
  throw identityError("no-certificate", path, message, FORMS);
}

export async function readCertificates(
  file: FileContent,
  interaction: Interaction,
): Promise<X509Certificate[]> {
  return requireCertificates(await openFile(file, "certificates", interaction), file.path);
}

export async function readKeys(path: string, interaction: Interaction): Promise<KeyObject[]> {
  const file = await currentFile(path, "the key");
  const { keys } = await openFile(file, "keys", interaction);
  if (keys.length > 0) return keys;
  const fix = "Choose the key's file too. ";
  throw identityError("no-key", file.path, `${file.path} holds no private key.`, fix);
}

/** A file may list a chain in any order, and TLS wants each issuer after what it signed. */
function chainFrom(leaf: X509Certificate, certificates: X509Certificate[]): Identity["chain"] {
  const chain: Identity["chain"] = [leaf];
  for (let last = leaf; last.subject !== last.issuer;) {
    const { issuer } = last;
    const next = certificates.find((other) => other.subject === issuer && !chain.includes(other));
    if (!next) break;
    chain.push((last = next));
  }
  return chain;
}

/** Either file may hold both parts. */
export async function loadIdentity(
  paths: { cert?: string; key?: string },
  interaction: Interaction,
): Promise<Identity> {
  const file = await currentFile(paths.cert || paths.key || "", "the client certificate");
  const certificates = await readCertificates(file, interaction);
  const keys = await readKeys(paths.key || file.path, interaction);
  for (const key of keys) {
    // After a renewal a file may hold the old certificate too, for the same key.
    const [leaf] = certificates
      .filter((certificate) => certificate.checkPrivateKey(key))
      .sort((a, b) => Date.parse(b.validTo) - Date.parse(a.validTo));
    if (leaf) return { file: file.path, chain: chainFrom(leaf, certificates), key };
  }
  const names = certificates.map((certificate) => summarize(certificate).name).join(", ");
  const message = `The key in ${paths.key || file.path} does not match the certificate ${names} in ${file.path}.`;
  const fix =
    "Choose the key that the certificate was issued for. A renewal often brings a new one.";
  throw identityError("key-mismatch", file.path, message, fix);
}
