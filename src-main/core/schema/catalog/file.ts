// Reads a FileDescriptorProto on the wire. The field numbers are those of descriptor.proto.
import { messageOf } from "../../errors.ts";
import { MAX_NESTING } from "../../limits.ts";
import type { CallKind } from "../../transport/call.ts";
import type { SymbolKind } from "../schema.ts";
import { Cursor } from "./cursor.ts";
import { isIdentifier, joinName, lastName, scopeOf } from "./names.ts";

export type Origin = "server" | "files" | "builtin";

/** A message, enum, service or extension. */
export interface Declared {
  name: string;
  kind: "message" | "enum" | "service" | "extension";
  /** For an extension: its number, and the last part of the name of the message that it extends. */
  extends?: { message: string; number: number };
}

/** A file's descriptor, still encoded, with the little that is read from it at once. */
export interface IndexedFile {
  name: string;
  readonly package: string;
  readonly imports: string[];
  /** Full names. */
  readonly services: string[];
  readonly bytes: Buffer;
  readonly origin: Origin;
  /** Its declarations, where those were listed beforehand. */
  readonly declared?: Declared[];
  /** The .proto file or protoset that it came from. */
  path?: string;
  /** Set if Wirecall compiled it from a .proto file. */
  compiled?: { lacksTypes: boolean };
  /** Why it cannot be used, as a clause. */
  fault?: string;
}

const EDITIONS = new Set([998, 999, 1000, 1001, 1002]);

export function indexFile(bytes: Buffer, origin: Origin): IndexedFile {
  let [name, packageName, syntax, edition] = ["", "", "", 0];
  const imports: string[] = [];
  const services: string[] = [];
  for (const at = new Cursor(bytes); at.next();) {
    if (at.field === 1) name = at.text();
    else if (at.field === 2) packageName = at.text();
    else if (at.field === 3 || at.field === 15) imports.push(at.text());
    else if (at.field === 6) services.push(at.message().seek(1)?.text() ?? "");
    else if (at.field === 12) syntax = at.text();
    else if (at.field === 14) edition = at.value;
  }
  const file: IndexedFile = {
    name,
    package: packageName,
    imports,
    services: services.filter(isIdentifier).map((service) => joinName(packageName, service)),
    bytes,
    origin,
  };
  if (!/^(\w+(\.\w+)*)?$/.test(packageName)) {
    file.fault = `its package name ${JSON.stringify(packageName)} is not valid`;
  } else if (syntax === "editions" && !EDITIONS.has(edition)) {
    file.fault = `its edition (number ${edition}) is unknown to this version of Wirecall`;
  } else if (!["", "proto2", "proto3", "editions"].includes(syntax)) {
    file.fault = `its syntax ${JSON.stringify(syntax)} is unknown`;
  }
  return file;
}

/** A map's entry is a message that nobody declared. */
export type DeclarationKind = Exclude<SymbolKind, "package"> | "entry";
type Children = Partial<Record<DeclarationKind | "file", Record<number, DeclarationKind>>>;

const TYPES: Children = {
  file: { 4: "message", 5: "enum", 6: "service", 7: "extension" },
  message: { 3: "message", 4: "enum", 6: "extension" },
};
const EVERYTHING: Children = {
  file: TYPES.file,
  message: { ...TYPES.message, 2: "field", 8: "oneof" },
  entry: { 2: "field" },
  enum: { 2: "value" },
  service: { 2: "method" },
};

/**
 * Visits a file's declarations, parents first. What `visit` returns is its children's `parent`.
 * Damage deep in a file shows only now, and sets its `fault`.
 */
export function walkFile<T>(
  file: IndexedFile,
  reach: "types" | "everything",
  root: T,
  visit: (kind: DeclarationKind, name: string, parent: T, body: Cursor) => T,
): void {
  const table = reach === "types" ? TYPES : EVERYTHING;
  const walk = (at: Cursor, owner: keyof Children, parent: T, depth: number): void => {
    const children = table[owner];
    if (!children) return;
    if (depth > MAX_NESTING) throw new Error(`messages nest over ${MAX_NESTING} levels deep`);
    while (at.next()) {
      let kind = children[at.field];
      if (!kind) continue;
      const body = at.message();
      const name = body.seek(1)?.text() ?? "";
      if (!isIdentifier(name) || (kind === "enum" && !body.seek(2))) continue;
      if (kind === "message" && body.seek(7)?.message().seek(7)?.value) kind = "entry";
      walk(body, kind, visit(kind, name, parent, body), depth + 1);
    }
  };
  try {
    walk(new Cursor(file.bytes), "file", root, 0);
  } catch (error) {
    file.fault ??= `its descriptor is damaged (${messageOf(error)})`;
  }
}

export interface IndexedMethod {
  name: string;
  kind: CallKind;
  deprecated: boolean;
}

export function methodKind(body: Cursor): CallKind {
  if (body.seek(5)?.value) return body.seek(6)?.value ? "bidi" : "client-stream";
  return body.seek(6)?.value ? "server-stream" : "unary";
}

export function methodsOf(file: IndexedFile, service: string): IndexedMethod[] {
  const methods: IndexedMethod[] = [];
  for (const at = new Cursor(file.bytes); at.next();) {
    if (at.field !== 6 || at.message().seek(1)?.text() !== lastName(service)) continue;
    for (const member = at.message(); member.next();) {
      if (member.field !== 2) continue;
      const body = member.message();
      const name = body.seek(1)?.text() ?? "";
      const deprecated = Boolean(body.seek(4)?.message().seek(33)?.value);
      if (isIdentifier(name)) methods.push({ name, kind: methodKind(body), deprecated });
    }
  }
  return methods;
}

/** A use of a type: its name as written, and the field, extension or method that uses it. */
export interface Reference {
  type: string;
  from: string;
  kind: "field" | "extension" | "method";
}

export function referencesOf(file: IndexedFile): Reference[] {
  const references: Reference[] = [];
  const mapValues = new Map<string, string | undefined>();
  walkFile(file, "everything", file.package, (kind, name, scope, body) => {
    const from = joinName(scope, name);
    if (kind === "entry") mapValues.set(from, undefined);
    if (kind !== "field" && kind !== "extension" && kind !== "method") return from;
    for (const field of kind === "method" ? [2, 3] : [2, 6]) {
      const type = body.seek(field)?.text();
      if (type && mapValues.has(scope)) mapValues.set(scope, type);
      else if (type) references.push({ type, from, kind });
    }
    return from;
  });
  return references.flatMap((reference) => {
    const { type, from } = reference;
    const entry = type.startsWith(".") ? type.slice(1) : joinName(scopeOf(from), lastName(type));
    if (!mapValues.has(entry)) return reference;
    const value = mapValues.get(entry);
    return value === undefined ? [] : { ...reference, type: value };
  });
}
