import { createPrivateKey, type KeyObject, X509Certificate } from "node:crypto";

export interface Opened {
  certificates: X509Certificate[];
  keys: KeyObject[];
}

/** Opens a locked part. Resolves to undefined for a wrong passphrase. */
export type Lock = (passphrase: string) => Promise<Opened | undefined>;

/** What a file holds in the clear, and the way to what it holds under a passphrase. */
export interface Contents extends Opened {
  locks: Lock[];
}

export function orUndefined<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch {
    return undefined;
  }
}

export function keyFromDer(der: Buffer): KeyObject | undefined {
  for (const type of ["pkcs8", "pkcs1", "sec1"] as const) {
    const key = orUndefined(() => createPrivateKey({ key: der, format: "der", type }));
    if (key) return key;
  }
  return undefined;
}

export function certificateFromDer(der: Buffer): X509Certificate | undefined {
  return orUndefined(() => new X509Certificate(der));
}

export function joinContents(parts: Partial<Contents>[]): Contents {
  return {
    certificates: parts.flatMap(({ certificates = [] }) => certificates),
    keys: parts.flatMap(({ keys = [] }) => keys),
    locks: parts.flatMap(({ locks = [] }) => locks),
  };
}

/** Everything, or undefined when the passphrase does not open every lock. */
export async function openAll(contents: Contents, passphrase: string): Promise<Opened | undefined> {
  const parts: Opened[] = [contents];
  for (const lock of contents.locks) {
    const opened = await lock(passphrase);
    if (!opened) return undefined;
    parts.push(opened);
  }
  const { certificates, keys } = joinContents(parts);
  return { certificates, keys };
}
