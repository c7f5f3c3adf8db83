import { readFileSync } from "node:fs";
import { createFileRegistry, fromBinary, fromJson, toBinary, toJson } from "@bufbuild/protobuf";
import { FileDescriptorProtoSchema, FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { Server, ServerCredentials } from "@grpc/grpc-js";
import { onTestFinished } from "vitest";
import { packagePath } from "#main/core/resources.ts";
import { loadSchema } from "#main/core/schema/load.ts";
import { openChannel } from "#main/core/transport/channel.ts";

const builtin = createFileRegistry(
  fromBinary(FileDescriptorSetSchema, readFileSync(packagePath("out/resources/builtin.binpb"))),
);
const Request = builtin.getMessage("grpc.reflection.v1.ServerReflectionRequest");
const Response = builtin.getMessage("grpc.reflection.v1.ServerReflectionResponse");

export const NOT_FOUND = { errorResponse: { errorCode: 5, errorMessage: "not found" } };

/** An answer that holds these descriptors, or these very bytes. */
export function filesAnswer(...files) {
  const fileDescriptorProto = files.map((file) =>
    Buffer.from(
      file instanceof Uint8Array ? file : toBinary(FileDescriptorProtoSchema, file),
    ).toString("base64"),
  );
  return { fileDescriptorResponse: { fileDescriptorProto } };
}

const namesIn = (file, ...lists) =>
  lists.flatMap((list) => file[list].map(({ name }) => `${file.package}.${name}`));

function honestAnswer(request, files, services) {
  if (request.listServices !== undefined) {
    const names = services ?? files.flatMap((file) => namesIn(file, "service"));
    return { listServicesResponse: { service: names.map((name) => ({ name })) } };
  }
  const extending = (file, type) =>
    file.extension.filter(({ extendee }) => extendee === `.${type}`);
  if (request.allExtensionNumbersOfType) {
    const all = files.flatMap((file) => extending(file, request.allExtensionNumbersOfType));
    return { allExtensionNumbersResponse: { extensionNumber: all.map(({ number }) => number) } };
  }
  const { containingType, extensionNumber } = request.fileContainingExtension ?? {};
  const file = files.find(
    (file) =>
      file.name === request.fileByFilename ||
      namesIn(file, "service", "messageType", "enumType").includes(request.fileContainingSymbol) ||
      extending(file, containingType).some(({ number }) => number === extensionNumber),
  );
  return file ? filesAnswer(file) : NOT_FOUND;
}

export async function listen(server) {
  const port = await new Promise((resolve, reject) =>
    server.bindAsync("127.0.0.1:0", ServerCredentials.createInsecure(), (error, port) =>
      error ? reject(error) : resolve(port),
    ),
  );
  onTestFinished(() => server.forceShutdown());
  return `grpc://127.0.0.1:${port}`;
}

/**
 * A reflection server that sends one file an answer. `answer(request, call)` may replace an answer,
 * or give null to send none. It stops with the test.
 */
export async function reflectionServer(
  { files = [], services, versions = ["v1", "v1alpha"], answer } = {} as any,
) {
  const server = new Server();
  const seen = { streams: [] as string[], requests: [] as any[] };
  for (const version of ["v1", "v1alpha"]) {
    server.register(
      `/grpc.reflection.${version}.ServerReflection/ServerReflectionInfo`,
      (call) => {
        seen.streams.push(version);
        if (!versions.includes(version)) return void call.emit("error", { code: 12 });
        call.on("data", (request) => {
          seen.requests.push(request);
          const custom = answer?.(request, call);
          if (custom !== null) call.write(custom ?? honestAnswer(request, files, services));
        });
        call.on("end", () => call.end());
      },
      (json) =>
        Buffer.isBuffer(json) ? json : Buffer.from(toBinary(Response, fromJson(Response, json))),
      (bytes) => toJson(Request, fromBinary(Request, bytes)),
      "bidi",
    );
  }
  return { address: await listen(server), ...seen, stop: () => server.forceShutdown() };
}

/** Loads a server's schema, which closes with the test. */
export async function reflect(
  address,
  { settings = {}, metadata = [], signal, ...more } = {} as any,
) {
  const channel = openChannel({ address }, {});
  onTestFinished(() => channel.close());
  const reflection = { channel, metadata: async () => metadata, cacheKey: address, ...more };
  const schema = await loadSchema(settings, { reflection, signal });
  onTestFinished(() => schema.close());
  return schema;
}
