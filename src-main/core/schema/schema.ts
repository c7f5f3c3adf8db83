import type {
  AnyDesc,
  DescExtension,
  DescMessage,
  DescMethod,
  DescService,
  Registry,
} from "@bufbuild/protobuf";
import type { ErrorReport, Place } from "../errors.ts";
import type { CallKind } from "../transport/call.ts";

export const SYMBOL_KINDS = [
  "package",
  "service",
  "method",
  "message",
  "field",
  "oneof",
  "enum",
  "value",
  "extension",
] as const;

export type SymbolKind = (typeof SYMBOL_KINDS)[number];

export interface SymbolEntry {
  /** The full name. A method is `pkg.Service.Method`, and an enum's value `pkg.Enum.VALUE`. */
  name: string;
  kind: SymbolKind;
  callKind?: CallKind;
}

export interface ServiceEntry {
  name: string;
  methods: { name: string; kind: CallKind; deprecated: boolean; problem?: ErrorReport }[];
  /** Why it has no methods to show. */
  problem?: ErrorReport;
}

/** Something that was not loaded (an error), or was loaded with a harmless gap (a note). */
export interface SchemaNote {
  level: "error" | "note";
  message: string;
  fix?: string;
  place?: Place;
  /** Each of the knock-ons that the message counts. */
  effects?: { message: string; place?: Place }[];
}

export interface ImportRoot {
  path: string;
  origin: "given" | "found" | "buf" | "buf-cache";
}

export interface SchemaSource {
  /** The version that the server answered on. */
  reflection?: "v1" | "v1alpha";
  /** Set when the server's part is the copy that was saved at that time. */
  offline?: { savedAt: number; reason?: ErrorReport };
  /** How many files came from .proto files and protosets. */
  fileCount: number;
  importRoots: ImportRoot[];
  /** The folders in which a change to a .proto file can alter the schema. */
  folders: string[];
  /** Absolute paths. */
  protosets: string[];
}

export interface LoadProgress {
  done: number;
  total: number;
  label: string;
}

export interface LoadControl {
  /** Covers the load only: the schema outlives it. */
  signal?: AbortSignal;
  onProgress?: (progress: LoadProgress) => void;
}

/** What a codec needs to follow an Any or an extension. */
export interface Types {
  /** Links on demand whatever is loaded so far, the built-in types included. Never waits. */
  readonly registry: Registry;
  /** Asks the server, then the import paths, for a type that the registry lacks. True if the registry now has it. */
  fetchType(name: string): Promise<boolean>;
  /** Asks the server, once, for a message's extensions. True if the registry gained any. */
  fetchExtensions(messageName: string): Promise<boolean>;
}

export interface Schema extends Types {
  readonly source: SchemaSource;
  /** Full names, sorted. */
  serviceNames(): Promise<string[]>;
  /** Those services with their methods. A server is asked for all of them; nothing is linked. */
  services(): Promise<ServiceEntry[]>;
  /**
   * Takes `pkg.Service/Method`, `pkg.Service.Method`, or a shorter name that is unique.
   * Throws "not-found" with suggestions.
   */
  method(name: string): Promise<DescMethod>;
  message(name: string): Promise<DescMessage>;
  service(name: string): Promise<DescService>;
  /**
   * Any declaration, by its full name or a unique ending of it. Also a file by its name, and a
   * declaration by `file.proto:LINE` or by its source path, `file.proto:4.0.2.1`.
   */
  find(name: string): Promise<AnyDesc>;
  /** Fuzzy search, the best first. An empty query lists symbols, the built-in ones last. */
  search(query: string, options?: { kinds?: SymbolKind[]; limit?: number }): Promise<SymbolEntry[]>;
  /** The extensions of a message that are loaded so far. */
  extensionsOf(messageName: string): DescExtension[];
  /** What could not be loaded, of all that was asked for so far: a note a cause, the worst first. */
  notes(): SchemaNote[];
  /** Ends the reflection stream, if one is open. */
  close(): void;
}

const KINDS: Record<DescMethod["methodKind"], CallKind> = {
  unary: "unary",
  server_streaming: "server-stream",
  client_streaming: "client-stream",
  bidi_streaming: "bidi",
};

export function kindOf(method: DescMethod): CallKind {
  return KINDS[method.methodKind];
}

/** `pkg.Service/Method`. */
export function pathOf(method: DescMethod): string {
  return `${method.parent.typeName}/${method.name}`;
}

/** The name that `Schema.find` takes. */
export function fullNameOf(desc: AnyDesc): string {
  if (desc.kind === "file") return desc.proto.name;
  return "typeName" in desc ? desc.typeName : `${desc.parent.typeName}.${desc.name}`;
}

export function symbolKindOf({ kind }: Exclude<AnyDesc, { kind: "file" }>): SymbolKind {
  return kind === "rpc" ? "method" : kind === "enum_value" ? "value" : kind;
}

export function isReflectionService(name: string): boolean {
  return /^grpc\.reflection\.v1(alpha)?\.ServerReflection$/.test(name);
}
