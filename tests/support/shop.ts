// A grpc-js server whose schema and handlers a test chooses.
import { join } from "node:path";
import { promisify } from "node:util";
import {
  Server,
  ServerCredentials,
  type ServiceDefinition,
  type UntypedServiceImplementation,
} from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { ReflectionService } from "@grpc/reflection";
import { tempFolder } from "./temp.ts";

export const shopProto = (moreFields = "", moreMethods = "") => `syntax = "proto3";
package shop;
message Item { string name = 1; ${moreFields} }
service Shop {
  rpc Get(Item) returns (Item);
  rpc Watch(Item) returns (stream Item);
  rpc Upload(stream Item) returns (Item);
  ${moreMethods}
}`;

interface Options {
  port?: number;
  proto?: string;
  handlers?: UntypedServiceImplementation;
  reflection?: boolean;
  credentials?: ServerCredentials;
}

export async function startShop({
  port = 0,
  proto = shopProto(),
  reflection = true,
  ...more
}: Options = {}) {
  const file = join(tempFolder({ "shop.proto": proto }), "shop.proto");
  const definition = loadSync(file);
  const service = definition["shop.Shop"] as ServiceDefinition;
  const echo = (call, answer) => answer(null, call.request);
  const server = new Server();
  const echoes = Object.fromEntries(Object.keys(service).map((name) => [name, echo]));
  server.addService(service, { ...echoes, ...more.handlers });
  if (reflection) new ReflectionService(definition).addToServer(server);
  const credentials = more.credentials ?? ServerCredentials.createInsecure();
  const bound = await promisify(server.bindAsync.bind(server))(`127.0.0.1:${port}`, credentials);
  return { address: `127.0.0.1:${bound}`, port: bound, file, stop: () => server.forceShutdown() };
}
