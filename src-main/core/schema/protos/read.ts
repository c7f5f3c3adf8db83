import { isUtf8 } from "node:buffer";
import { WirecallError } from "../../errors.ts";
import { readBytes } from "../../files.ts";
import { decodeText, detectEncoding } from "../../text.ts";
import { plainSpaces } from "./source-text.ts";

const MAX_PROTO_BYTES = 64 * 1024 * 1024;

/** One line that was pasted in Latin-1 must not garble the UTF-8 of the others. */
function decodeLines(bytes: Buffer, path: string): string {
  if (detectEncoding(bytes) !== "utf-8" || isUtf8(bytes)) return decodeText(bytes, path);
  const lines = bytes.toString("latin1").split("\n");
  return lines
    .map((line) => Buffer.from(line, "latin1"))
    .map((line) => new TextDecoder(isUtf8(line) ? "utf-8" : "latin1").decode(line))
    .join("\n");
}

/** A .proto file's text as protoc takes it, however it was saved. */
export async function readProto(path: string): Promise<string> {
  const text = decodeLines(await readBytes(path, "the file", MAX_PROTO_BYTES), path)
    .replace(/^(\u00ef\u00bb\u00bf|\ufeff)+/, "")
    .replace(/\r+\n?/g, "\n");
  const isProtoset = text.startsWith("\n") && text.includes(".proto\x12");
  if (isProtoset || (text.includes("\0") && !/^\s*(syntax|edition)\s*=/m.test(text))) {
    throw new WirecallError("file", "It is a binary file, not .proto source.", {
      fix: "If it is a protoset, open it as one (--protoset).",
      place: { file: path },
    });
  }
  return plainSpaces(text.replaceAll("\0", " "));
}
