import forge from "node-forge";

/** An ASN.1 value. PKCS#12 files from Java and browsers are BER, which forge reads too. */
export type Node = forge.asn1.Asn1;

export function parseDer(bytes: Buffer): Node {
  const options = { strict: true, parseAllBytes: false, decodeBitStrings: false };
  // forge takes an object of options here, which its types do not know yet.
  return forge.asn1.fromDer(bytes.toString("latin1"), options as unknown as boolean);
}

export function toDer(node: Node): Buffer {
  return Buffer.from(forge.asn1.toDer(node).getBytes(), "latin1");
}

export function childrenOf(node: Node): Node[] {
  return Array.isArray(node.value) ? node.value : [];
}

/** The descendant at a path of indexes. Throws where the structure differs. */
export function at(node: Node, ...path: number[]): Node {
  return path.reduce((parent, index) => {
    const child = childrenOf(parent)[index];
    if (!child) throw new Error("Unexpected ASN.1 structure");
    return child;
  }, node);
}

/** A string's bytes. BER may cut it into pieces. */
export function bytesOf(node: Node): Buffer {
  const { value } = node;
  return Array.isArray(value) ? Buffer.concat(value.map(bytesOf)) : Buffer.from(value, "latin1");
}

export function integerOf(node: Node): number {
  return parseInt(bytesOf(node).toString("hex"), 16);
}

export function oidOf(node: Node): string {
  return forge.asn1.derToOid(bytesOf(node).toString("latin1"));
}
