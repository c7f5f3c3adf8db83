import { createPrivateKey, type KeyObject, X509Certificate } from "node:crypto";
import { type PemBlock, readPem, unwrapBase64, writePem } from "../pem.ts";
import type { FileContent } from "../watched-file.ts";
import { damaged } from "./faults.ts";
import type { Attempt } from "./passphrases.ts";

export interface Opened {
  certificates: X509Certificate[];
  keys: KeyObject[];
}

/** What a file holds in the clear, and the way to what it holds under a passphrase. */
export interface Contents extends Opened {
  locked?: Attempt<Opened>;
}

export function orUndefined<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch {
    return undefined;
  }
}

function fromPem(blocks: PemBlock[], path: string): Contents {
  const contents: Contents = { certificates: [], keys: [] };
  for (const block of blocks) {
    if (block.label.endsWith("CERTIFICATE")) {
      const certificate = orUndefined(() => new X509Certificate(block.der));
      if (!certificate) throw damaged(path, "a certificate");
      contents.certificates.push(certificate);
    } else if (block.cipher || block.label === "ENCRYPTED PRIVATE KEY") {
      contents.locked ??= (passphrase) => {
        const key = orUndefined(() => createPrivateKey({ key: writePem(block), passphrase }));
        return Promise.resolve(key && { certificates: [], keys: [key] });
      };
    } else if (block.label.endsWith("PRIVATE KEY")) {
      const key = orUndefined(() => createPrivateKey(writePem(block)));
      if (!key) throw damaged(path, "a private key");
      contents.keys.push(key);
    }
  }
  return contents;
}

/** Tells a file's form from its content, whatever its name. */
export async function readContents({ path, bytes }: FileContent): Promise<Contents> {
  return Promise.resolve(fromPem(readPem(unwrapBase64(bytes)), path));
}
