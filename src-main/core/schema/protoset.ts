import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { fromJson, type JsonValue, type Registry, toBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { messageOf, systemCode, WirecallError } from "../errors.ts";
import { formatBytes } from "../limits.ts";
import { decodeText, detectEncoding, plural } from "../text.ts";
import { Catalog } from "./catalog/catalog.ts";
import { asBuffer, Cursor, MalformedError } from "./catalog/cursor.ts";
import { type IndexedFile, indexFile } from "./catalog/file.ts";
import { Linker } from "./link/linker.ts";

const MAKE_ONE = "Make one with `protoc --include_imports -o FILE` or `buf build -o FILE`.";

function refuse(name: string, reason: string, fix = MAKE_ONE): WirecallError {
  return new WirecallError("schema", `${name} ${reason}.`, { fix });
}

async function unzip(bytes: Buffer, name: string, maxBytes: number): Promise<Buffer> {
  try {
    return await promisify(gunzip)(bytes, { maxOutputLength: maxBytes, chunkSize: 1 << 20 });
  } catch (error) {
    if (systemCode(error) === "ERR_BUFFER_TOO_LARGE") {
      const message = `${name} unzips to more than the limit of ${formatBytes(maxBytes)}.`;
      throw new WirecallError("limit", message);
    }
    const state = systemCode(error) === "Z_BUF_ERROR" ? "truncated" : "damaged";
    throw refuse(name, `is a ${state} gzip file`, "Copy or build it again.");
  }
}

function indexBinary(bytes: Buffer, name: string): IndexedFile[] {
  const files: IndexedFile[] = [];
  const at = new Cursor(bytes);
  try {
    while (at.next()) {
      if (at.field !== 1) continue;
      const file = indexFile(at.bytes(), "files");
      if (at.wireType !== 2 || !/^[^\0-\x1f\ufffd]+$/.test(file.name)) {
        throw new MalformedError(at.offset, false);
      }
      files.push(file);
    }
  } catch (error) {
    const cutOff = error instanceof MalformedError && error.truncated && error.offset === at.offset;
    const firstName = /^\n[^]{1,4}\n[^]{1,2}[ -~]+\.proto/.test(bytes.toString("latin1", 0, 400));
    if (files.length === 0 && !firstName) throw refuse(name, "is not a protoset");
    const where = `after ${plural(files.length, "whole file")}`;
    const reason = cutOff
      ? `is truncated: it ends at byte ${bytes.length}, ${where}`
      : `is damaged near byte ${at.offset}, ${where}`;
    throw refuse(name, reason, "Copy or build it again, as a binary file.");
  }
  if (files.length === 0) throw refuse(name, "is not a protoset: it describes no files");
  return files;
}

function indexJson(text: string, name: string): IndexedFile[] {
  let json: JsonValue;
  try {
    json = JSON.parse(text) as JsonValue;
  } catch (error) {
    throw refuse(name, `is truncated, or is not valid JSON: ${messageOf(error)}`);
  }
  const index = (registry?: Registry): IndexedFile[] => {
    let bytes: Uint8Array;
    try {
      const set = fromJson(FileDescriptorSetSchema, json, { ignoreUnknownFields: true, registry });
      bytes = toBinary(FileDescriptorSetSchema, set);
    } catch (error) {
      throw refuse(name, `is not a protoset: ${messageOf(error)}`);
    }
    return indexBinary(asBuffer(bytes), name);
  };
  const files = index();
  if (!text.includes('"[')) return files;
  // Custom options can be read only with their declarations, which the first pass supplies.
  const catalog = new Catalog();
  for (const file of files) catalog.add(file);
  return index(new Linker(catalog).registry);
}

/** Indexes a FileDescriptorSet or a buf image: binary or JSON, gzipped or not. */
export async function indexProtoset(
  input: Uint8Array,
  name: string,
  maxBytes: number,
): Promise<IndexedFile[]> {
  let bytes = asBuffer(input);
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) bytes = await unzip(bytes, name, maxBytes);
  if (bytes.length === 0) throw refuse(name, "is empty");
  if (bytes.toString("hex", 0, 4) === "28b52ffd") {
    throw refuse(name, "is compressed with zstd", "Unpack it, or use gzip.");
  }
  const start = new TextDecoder(detectEncoding(bytes)).decode(bytes.subarray(0, 4096));
  // A binary set whose first file has 123 bytes also begins with a line break and a brace.
  if (/^\s*\{\s*("[ -~]{4}|\}\s*$)/.test(start)) {
    return indexJson(decodeText(bytes, name), name);
  }
  try {
    return indexBinary(bytes, name);
  } catch (error) {
    if (start.includes("\x12") || !/^\s*(syntax|edition)\s*=/m.test(start)) throw error;
    throw refuse(name, "is .proto source, not a protoset", "Open it as a .proto file (--proto).");
  }
}
