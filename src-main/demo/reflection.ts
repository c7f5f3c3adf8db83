import { type DescFile, type FileRegistry, toBinary } from "@bufbuild/protobuf";
import { base64Encode } from "@bufbuild/protobuf/wire";
import { FileDescriptorProtoSchema } from "@bufbuild/protobuf/wkt";
import { STATUS } from "../core/transport/status.ts";
import type { Service } from "./handler.ts";

interface Request {
  host: string;
  fileByFilename?: string;
  fileContainingSymbol?: string;
  fileContainingExtension?: { containingType: string; extensionNumber: number };
  allExtensionNumbersOfType?: string;
  listServices?: string;
}

const NOT_FOUND = { errorResponse: { errorCode: STATUS.NOT_FOUND, errorMessage: "Not found." } };

function memberNames(registry: FileRegistry, name: string): string[] {
  const parent = registry.get(name);
  if (parent?.kind === "service") return parent.methods.map(({ name }) => name);
  if (parent?.kind !== "message") return [];
  return [...parent.fields, ...parent.oneofs].map(({ name }) => name);
}

function fileOfSymbol(registry: FileRegistry, symbol: string): DescFile | undefined {
  const dot = symbol.lastIndexOf(".");
  const isMember = memberNames(registry, symbol.slice(0, dot)).includes(symbol.slice(dot + 1));
  return registry.get(isMember ? symbol.slice(0, dot) : symbol)?.file;
}

function findFile(registry: FileRegistry, request: Request): DescFile | undefined {
  const { fileByFilename, fileContainingSymbol, fileContainingExtension: extension } = request;
  if (fileByFilename !== undefined) return registry.getFile(fileByFilename);
  if (fileContainingSymbol !== undefined) return fileOfSymbol(registry, fileContainingSymbol);
  const extendee = extension && registry.getMessage(extension.containingType);
  return extendee && registry.getExtensionFor(extendee, extension.extensionNumber)?.file;
}

function extensionNumbers(registry: FileRegistry, baseTypeName: string): object {
  if (!registry.getMessage(baseTypeName)) return NOT_FOUND;
  const extensionNumber = [...registry].flatMap((desc) =>
    desc.kind === "extension" && desc.extendee.typeName === baseTypeName ? [desc.number] : [],
  );
  return { allExtensionNumbersResponse: { baseTypeName, extensionNumber } };
}

/** The file first, then those of its imports that this stream has not had yet. */
function withImports(file: DescFile, sent: Set<DescFile>): DescFile[] {
  sent.add(file);
  return [
    file,
    ...file.dependencies.flatMap((import_) =>
      sent.has(import_) ? [] : withImports(import_, sent),
    ),
  ];
}

/** Server reflection. Its versions v1 and v1alpha differ in name alone. */
export function createReflection(registry: FileRegistry, serviceNames: string[]): Service {
  const encoded = new Map(
    [...registry.files].map((file) => [
      file,
      base64Encode(toBinary(FileDescriptorProtoSchema, file.proto)),
    ]),
  );

  function answer(request: Request, sent: Set<DescFile>): object {
    if (request.listServices !== undefined) {
      return { listServicesResponse: { service: serviceNames.map((name) => ({ name })) } };
    }
    if (request.allExtensionNumbersOfType !== undefined) {
      return extensionNumbers(registry, request.allExtensionNumbersOfType);
    }
    const file = findFile(registry, request);
    if (!file) return NOT_FOUND;
    const fileDescriptorProto = withImports(file, sent).map((each) => encoded.get(each));
    return { fileDescriptorResponse: { fileDescriptorProto } };
  }

  return {
    async *ServerReflectionInfo(call) {
      const sent = new Set<DescFile>();
      for await (const request of call.requests<Request>()) {
        yield { validHost: request.host, originalRequest: request, ...answer(request, sent) };
      }
    },
  };
}
