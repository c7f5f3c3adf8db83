// The ASN.1 containers: PKCS#12 (RFC 7292), PKCS#7 (RFC 2315) and encrypted PKCS#8 (RFC 5958).
// A PKCS#12's MAC is not checked: a wrong passphrase fails to decrypt, and the key must match.
import { X509Certificate } from "node:crypto";
import { decrypt, decryptTraditional } from "./decrypt.ts";
import { at, bytesOf, childrenOf, type Node, oidOf, parseDer, toDer } from "./der.ts";
import {
  type Contents,
  joinContents,
  keyFromDer,
  type Lock,
  openAll,
  type Opened,
  orUndefined,
} from "./opened.ts";

const PKCS = "1.2.840.113549.1";
const CONTENT = { data: `${PKCS}.7.1`, signed: `${PKCS}.7.2`, encrypted: `${PKCS}.7.6` };
const BAG = { key: `${PKCS}.12.10.1.1`, shrouded: `${PKCS}.12.10.1.2`, cert: `${PKCS}.12.10.1.3` };

function openedKey(der: Buffer | undefined): Opened | undefined {
  const key = der && keyFromDer(der);
  return key && { certificates: [], keys: [key] };
}

function keyLock(encrypted: Node): Lock {
  const [algorithm, data] = [at(encrypted, 0), bytesOf(at(encrypted, 1))];
  return (passphrase) => decrypt(algorithm, data, passphrase, openedKey);
}

export function traditionalLock(info: string, data: Buffer): Lock {
  return (passphrase) => Promise.resolve(openedKey(decryptTraditional(info, data, passphrase)));
}

function readBag(bag: Node): Partial<Contents> {
  const [type, value] = [oidOf(at(bag, 0)), at(bag, 1, 0)];
  if (type === BAG.cert) return { certificates: [new X509Certificate(bytesOf(at(value, 1)))] };
  if (type === BAG.shrouded) return { locks: [keyLock(value)] };
  return (type === BAG.key && openedKey(toDer(value))) || {};
}

function readBags(der: Buffer): Contents {
  const bags = childrenOf(parseDer(der));
  return joinContents(bags.map(readBag));
}

function readSafe(safe: Node): Partial<Contents> {
  const [type, content] = [oidOf(at(safe, 0)), at(safe, 1, 0)];
  if (type === CONTENT.data) return readBags(bytesOf(content));
  if (type !== CONTENT.encrypted) throw new Error(`Unknown content ${type}`);
  const [algorithm, data] = [at(content, 1, 1), bytesOf(at(content, 1, 2))];
  const parse = (clear: Buffer): Contents | undefined =>
    clear[0] === 0x30 ? orUndefined(() => readBags(clear)) : undefined;
  const lock: Lock = async (passphrase) => {
    const bags = await decrypt(algorithm, data, passphrase, parse);
    return bags && openAll(bags, passphrase);
  };
  return { locks: [lock] };
}

/** Throws when the bytes are none of the three. */
export function readContainer(der: Buffer): Contents {
  const root = parseDer(der);
  const first = at(root, 0);
  if (first.constructed) return joinContents([{ locks: [keyLock(root)] }]);
  if (oidOf(first) === CONTENT.signed) {
    const listed = childrenOf(at(root, 1, 0, 3));
    return joinContents([{ certificates: listed.map((node) => new X509Certificate(toDer(node))) }]);
  }
  return joinContents(childrenOf(parseDer(bytesOf(at(root, 1, 1)))).map(readSafe));
}
