import {
  create,
  createFileRegistry,
  type DescEnum,
  type DescFile,
  type DescMessage,
  fromBinary,
} from "@bufbuild/protobuf";
import { nestedTypes } from "@bufbuild/protobuf/reflect";
import {
  FeatureSet_FieldPresence,
  type FileDescriptorProto,
  FileDescriptorProtoSchema,
} from "@bufbuild/protobuf/wkt";
import type { Catalog } from "../catalog/catalog.ts";
import { Cursor } from "../catalog/cursor.ts";
import type { IndexedFile } from "../catalog/file.ts";
import { lastName, scopeOf } from "../catalog/names.ts";
import { missingTypeOf } from "./missing.ts";
import { type ForeignType, qualifyNames } from "./qualify.ts";
import { repairFile } from "./repair.ts";

export type NamedDesc = ReturnType<typeof nestedTypes> extends Iterable<infer T> ? T : never;

export interface LinkedFile {
  source: IndexedFile;
  desc: DescFile;
  types: Map<string, NamedDesc>;
  /** The types of other files that it uses, for which stand-ins serve until `connect`. */
  foreign: Map<string, ForeignType & { standIn: DescMessage | DescEnum }>;
  /** False if it uses a type that nothing declares. */
  complete: boolean;
  dropped: string[];
  /** The encoded SourceCodeInfo. It is most of a file, so it is decoded only for its comments. */
  sourceInfo?: Buffer;
}

const STAND_INS = "(stand-ins)";
let emptyFile: DescFile | undefined;

/** True for the empty message that takes the place of one that nothing declares. */
export function isMissing(type: { file: DescFile }): boolean {
  return type.file.proto.name === STAND_INS;
}

function standIn(name: string, kind: ForeignType["kind"]): DescMessage | DescEnum {
  const proto = create(FileDescriptorProtoSchema, {
    name: STAND_INS,
    package: scopeOf(name),
    messageType: [{ name: "Missing" }],
    enumType: [{ name: "MissingEnum" }],
  });
  const [file] = createFileRegistry(proto, () => undefined).files;
  const desc = kind === "enum" ? file?.enums[0] : file?.messages[0];
  if (!desc) throw new Error(`No stand-in for ${name}`);
  return Object.assign(desc, { name: lastName(name), typeName: name });
}

function decode(bytes: Buffer): { proto: FileDescriptorProto; sourceInfo?: Buffer } {
  const info = new Cursor(bytes).seek(9);
  const rest = info
    ? Buffer.concat([
        bytes.subarray(0, info.offset),
        bytes.subarray(info.offset + info.whole().length),
      ])
    : bytes;
  return { proto: fromBinary(FileDescriptorProtoSchema, rest), sourceInfo: info?.bytes() };
}

function publicImports(file: IndexedFile): string[] {
  const indexes: number[] = [];
  for (const at = new Cursor(file.bytes); at.next();) {
    if (at.field === 10) indexes.push(...at.numbers());
  }
  return indexes.flatMap((index) => file.imports[index] ?? []);
}

/** Makes the imports name the files that really hold the types, so that an export compiles. */
function repairImports(linked: LinkedFile, catalog: Catalog): void {
  const { proto } = linked.desc;
  const visible = new Set(proto.dependency);
  for (const name of visible) {
    const imported = catalog.file(name);
    for (const passedOn of imported ? publicImports(imported) : []) visible.add(passedOn);
  }
  const needed = [...linked.foreign.values()].flatMap(({ file }) => file?.name ?? []);
  const declared = proto.dependency;
  const kept = declared.filter((name) => !linked.complete || catalog.file(name));
  proto.dependency = [...new Set([...kept, ...needed.filter((name) => !visible.has(name))])];
  const renumber = (indexes: number[]): number[] =>
    indexes.map((index) => proto.dependency.indexOf(declared[index] ?? "")).filter((at) => at >= 0);
  proto.publicDependency = renumber(proto.publicDependency);
  proto.weakDependency = renumber(proto.weakDependency);
}

/** Gives the fields of missing types back what linking them as scalars took. */
function restoreMissing({ types }: LinkedFile): void {
  for (const type of types.values()) {
    const fields = type.kind === "message" ? type.fields : type.kind === "extension" ? [type] : [];
    for (const field of fields) {
      const missing = missingTypeOf(field);
      if (!missing || field.fieldKind !== "scalar") continue;
      // An empty message is not an absent one.
      if (missing.kind !== "enum" && field.presence === FeatureSet_FieldPresence.IMPLICIT) {
        Object.assign(field, { presence: FeatureSet_FieldPresence.EXPLICIT });
      }
      if (missing.defaultValue) {
        field.proto.defaultValue = missing.defaultValue;
        field.getDefaultValue = () => undefined;
      }
    }
  }
}

/**
 * Builds one file's descriptors against stand-ins for the types of other files. So files may be
 * linked in any order, and may use each other in a circle, as protobuf.js's packages do.
 */
export function linkFile(source: IndexedFile, catalog: Catalog): LinkedFile {
  const { proto, sourceInfo } = decode(source.bytes);
  proto.name = source.name;
  const dropped = repairFile(proto);
  const names = qualifyNames(proto, source, catalog);
  const foreign: LinkedFile["foreign"] = new Map();
  for (const [name, type] of names.foreign) {
    foreign.set(name, { ...type, standIn: standIn(name, type.kind) });
  }
  const standIns = [...foreign.values()].map((type) => type.standIn);
  const imported: DescFile = {
    ...(emptyFile ??= standIn("", "message").file),
    messages: standIns.filter((desc) => desc.kind === "message"),
    enums: standIns.filter((desc) => desc.kind === "enum"),
  };
  const { dependency } = proto;
  proto.dependency = [STAND_INS];
  const desc = createFileRegistry(proto, () => imported).getFile(proto.name);
  if (!desc) throw new Error("it has no name");
  proto.dependency = dependency;
  const linked: LinkedFile = {
    source,
    desc,
    types: new Map([...nestedTypes(desc)].map((type) => [type.typeName, type])),
    foreign,
    complete: names.complete,
    dropped,
    // Comments are addressed by position, which dropping a part has shifted.
    sourceInfo: dropped.length === 0 ? sourceInfo : undefined,
  };
  repairImports(linked, catalog);
  if (!names.complete) restoreMissing(linked);
  return linked;
}

/** Replaces a file's stand-ins with the real types. */
export function connect(
  linked: LinkedFile,
  linkedOf: (file: IndexedFile) => LinkedFile | undefined,
): void {
  const real = new Map<unknown, NamedDesc>();
  for (const [name, { file, standIn }] of linked.foreign) {
    const type = file && linkedOf(file)?.types.get(name);
    if (type?.kind !== standIn.kind) continue;
    real.set(standIn, type);
    // A field's getDefaultValue has captured the stand-in.
    if (type.kind === "enum") Object.assign(standIn, type);
  }
  for (const type of linked.types.values()) {
    const users =
      type.kind === "message" ? type.fields : type.kind === "service" ? type.methods : [type];
    for (const user of users as unknown as Record<string, unknown>[]) {
      for (const key of ["message", "enum", "extendee", "input", "output"]) {
        if (real.has(user[key])) user[key] = real.get(user[key]);
      }
    }
  }
}
