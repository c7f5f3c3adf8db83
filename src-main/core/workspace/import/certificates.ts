// Other clients choose a certificate by host. Here each request names the one for its server.
import { parseAddress } from "../../connection/address.ts";
import type { RequestSettings, TlsSettings } from "../../settings.ts";
import { absolutePath } from "../paths.ts";
import { type Collection, type ImportedCertificate, type ImportedVariable } from "./collection.ts";
import { skip, walk } from "./collection.ts";
import type { Fields } from "./fields.ts";
import { isOff } from "./parts.ts";
import { fill } from "./scopes.ts";

const CERTIFICATE = ["cert", "certFilePath", "certificateFilePath"];
const BUNDLE = ["pfx", "pfxFilePath", "pkcs12FilePath"];

/** A client certificate, in the spelling of any client. None if it is switched off. */
export function certificateOf(
  collection: Collection,
  fields: Fields,
  folder: string,
): ImportedCertificate[] {
  const host = fields.text("host", "domain");
  const [pem, bundle] = [fields.text(...CERTIFICATE), fields.text(...BUNDLE)];
  const key = fields.text("key", "keyFilePath", "privateKeyFilePath") || undefined;
  const isBundle = /pfx|pkcs/.test(fields.text("type")) || pem === "";
  const item = `The certificate for ${host}`;
  if (fields.text("passphrase")) skip(collection, item, "its passphrase, which Wirecall asks for");
  if (!isOff(fields))
    return [{ host, folder, ...(isBundle ? { cert: bundle } : { cert: pem, key }) }];
  skip(collection, item, "it is switched off");
  return [];
}

function fits(pattern: string, address: string, tls?: TlsSettings): boolean {
  try {
    const { host, label, security } = parseAddress(address, tls);
    const source = pattern.trim().replace(/^\w+:\/\/|\/.*/g, "");
    const glob = source.replace(/[^\w*]/g, "\\$&").replace(/\*+/g, ".*");
    return (
      security === "tls" && [host, label].some((name) => new RegExp(`^${glob}$`, "i").test(name))
    );
  } catch {
    return false;
  }
}

export function attachCertificates(collection: Collection): void {
  const unused = new Set<ImportedCertificate>();
  for (const [item, above] of walk(collection)) {
    if ("items" in item) {
      for (const certificate of item.certificates ?? []) unused.add(certificate);
      continue;
    }
    const certificates = above.flatMap((folder) => folder.certificates ?? []);
    if (certificates.length === 0) continue;
    const { address = "", tls } = item.request;
    const settingsIn = (own: ImportedVariable[]): RequestSettings => {
      const below = [...above, item].flatMap(({ variables = [] }) => variables);
      const filled = (text: string): string => fill(text, [...collection.base, ...own, ...below]);
      const fitting = certificates.filter(({ host }) => fits(filled(host), filled(address), tls));
      const [identity, trusted] = [fitting.find(({ cert }) => cert), fitting.find(({ ca }) => ca)];
      for (const one of [identity, trusted]) if (one) unused.delete(one);
      const path = (
        from: ImportedCertificate | undefined,
        key: "ca" | "cert" | "key",
      ): string | undefined =>
        from?.[key] ? absolutePath(from.folder, filled(from[key])) : undefined;
      const found = {
        ca: path(trusted, "ca"),
        cert: path(identity, "cert"),
        key: path(identity, "key"),
      };
      return { tls: { ...tls, ...found } };
    };
    const { environments } = collection;
    if (environments.length === 0) Object.assign(item.request, settingsIn([]));
    else item.byEnvironment = new Map(environments.map((one) => [one, settingsIn(one.variables)]));
  }
  for (const { host, ca } of unused) {
    const item = ca ? "The CA certificate" : `The certificate for ${host}`;
    skip(collection, item, "no request is known to use it over TLS");
  }
}
