import { type PemBlock, readPem, unwrapBase64 } from "../pem.ts";
import type { FileContent } from "../watched-file.ts";
import { damaged, identityError } from "./faults.ts";
import {
  certificateFromDer,
  type Contents,
  joinContents,
  keyFromDer,
  orUndefined,
} from "./opened.ts";

const DER_SEQUENCE = 0x30;
const JAVA_KEYSTORES = ["feedfeed", "cececece"];

async function fromDer(der: Buffer): Promise<Partial<Contents> | undefined> {
  const certificate = certificateFromDer(der);
  if (certificate) return { certificates: [certificate] };
  const key = keyFromDer(der);
  if (key) return { keys: [key] };
  const { readContainer } = await import("./containers.ts");
  return orUndefined(() => readContainer(der));
}

async function fromBlock(
  { label, cipher, der }: PemBlock,
  path: string,
): Promise<Partial<Contents>> {
  if (!/(CERTIFICATE|PRIVATE KEY|PKCS7|PKCS12)$/.test(label)) return {};
  if (cipher) return { locks: [(await import("./containers.ts")).traditionalLock(cipher, der)] };
  const contents = await fromDer(der);
  if (!contents) throw damaged(path, `a block "${label}"`);
  return contents;
}

/** Tells a file's form from its content, whatever its name. */
export async function readContents({ path, bytes: raw }: FileContent): Promise<Contents> {
  const bytes = unwrapBase64(raw);
  if (JAVA_KEYSTORES.includes(bytes.toString("hex", 0, 4))) {
    const fix = "Convert it: keytool -importkeystore -srckeystore FILE -destkeystore client.p12";
    throw identityError(
      "unusable",
      path,
      `${path} is a Java keystore, which is not supported.`,
      fix,
    );
  }
  const blocks = readPem(bytes);
  if (blocks.length > 0) {
    return joinContents(await Promise.all(blocks.map((block) => fromBlock(block, path))));
  }
  if (bytes[0] !== DER_SEQUENCE && !bytes.includes("-----BEGIN")) return joinContents([]);
  const contents = await fromDer(bytes);
  if (!contents) throw damaged(path, "a certificate or key");
  return joinContents([contents]);
}
