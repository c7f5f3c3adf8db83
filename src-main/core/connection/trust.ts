import { readFile } from "node:fs/promises";
import tls from "node:tls";
import type { Interaction } from "../settings.ts";
import { readCertificates } from "./identity/identity.ts";
import { certificatePem, readPem } from "./pem.ts";
import { currentFile } from "./watched-file.ts";

export interface Trust {
  /** Where each trusted certificate comes from, by its DER in base64. */
  sources: Map<string, string>;
  /** The user's own CA files among them. */
  files: string[];
  /** Changes whenever one of the files does. */
  stamp: string;
}

const SYSTEM_BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];

async function systemRoots(): Promise<Buffer> {
  // Node 22.15 and later read the stores of macOS and Windows too.
  const { getCACertificates } = tls as { getCACertificates?: (type: string) => string[] };
  if (getCACertificates) return Buffer.from(getCACertificates("system").join("\n"));
  for (const path of SYSTEM_BUNDLES) {
    const bundle = await readFile(path).catch(() => undefined);
    if (bundle) return bundle;
  }
  return Buffer.alloc(0);
}

function certificatesIn(bundle: Buffer, source: string): [string, string][] {
  return readPem(bundle)
    .filter(({ label }) => label === "CERTIFICATE")
    .map(({ der }) => [der.toString("base64"), source]);
}

async function readPublicRoots(): Promise<[string, string][]> {
  return [
    ...certificatesIn(Buffer.from(tls.rootCertificates.join("\n")), "the bundled roots"),
    ...certificatesIn(await systemRoots(), "the system store"),
  ];
}

let publicRoots: Promise<[string, string][]> | undefined;

/** A variable that points at nothing is passed over, as Node and OpenSSL do. */
async function variableRoots(): Promise<{ stamp: string; roots: [string, string][] }> {
  const found = { stamp: "", roots: [] as [string, string][] };
  for (const name of ["SSL_CERT_FILE", "NODE_EXTRA_CA_CERTS"]) {
    const path = process.env[name];
    const file = path ? await currentFile(path, name).catch(() => undefined) : undefined;
    if (!file) continue;
    found.stamp += file.stamp;
    found.roots.push(...certificatesIn(file.bytes, name));
  }
  return found;
}

/** The CAs in `files`, and unless they are `exclusive`, all that this machine trusts. */
export async function loadTrust(
  files: string[],
  exclusive: boolean,
  interaction: Interaction,
): Promise<Trust> {
  const trust: Trust = { sources: new Map(), files: [], stamp: "" };
  if (!exclusive) {
    const { stamp, roots } = await variableRoots();
    trust.sources = new Map([...(await (publicRoots ??= readPublicRoots())), ...roots]);
    trust.stamp = `public ${stamp}`;
  }
  for (const name of files) {
    const file = await currentFile(name, "the CA file");
    for (const { raw } of await readCertificates(file, interaction)) {
      trust.sources.set(raw.toString("base64"), file.path);
    }
    trust.files.push(file.path);
    trust.stamp += file.stamp;
  }
  return trust;
}

export function trustAsPem({ sources }: Trust): string[] {
  return Array.from(sources.keys(), certificatePem);
}
