import type { DescMessage, DescMethod } from "@bufbuild/protobuf";
import { fingerprintOf } from "../core/schema/changes.ts";
import { commentOf } from "../core/schema/comments.ts";
import { isReflectionService, kindOf, pathOf, type Schema } from "../core/schema/schema.ts";
import { receivesStream, sendsStream } from "../core/transport/call.ts";
import { ANY, createSchemaSet, type JsonSchema, type SchemaSet } from "./json-schema.ts";
import { NDJSON } from "./reply.ts";
import { callableServices } from "./services.ts";

const REFERENCE = "#/components/schemas/";
// No protobuf name has a hyphen, so this one is free.
const ERROR_NAME = "gateway-error";
const ERROR: JsonSchema = {
  type: "object",
  required: ["code", "status", "message", "details"],
  properties: {
    code: { type: "integer", description: "The gRPC status code." },
    status: { type: "string", description: "Its name." },
    message: { type: "string" },
    details: { type: "array", items: ANY },
  },
};

function operationOf(method: DescMethod, schemas: SchemaSet): object {
  const kind = kindOf(method);
  const content = (type: DescMessage, isStream: boolean): object => ({
    [isStream ? NDJSON : "application/json"]: { schema: schemas.use(type) },
  });
  return {
    operationId: `${method.parent.typeName}.${method.name}`,
    tags: [method.parent.typeName],
    summary: method.name,
    description: commentOf(method) || undefined,
    deprecated: method.deprecated || undefined,
    requestBody: { content: content(method.input, sendsStream(kind)) },
    responses: {
      200: {
        description: receivesStream(kind)
          ? 'One message a line. After a late failure, the last line is {"error": ...}.'
          : "The reply.",
        content: content(method.output, receivesStream(kind)),
      },
      default: {
        description: "A gRPC status, or the gateway's own refusal.",
        content: { "application/json": { schema: { $ref: REFERENCE + ERROR_NAME } } },
      },
    },
  };
}

/** An OpenAPI 3.1 document of every method, whose version changes with the schema. */
export async function openApiOf(schema: Schema, basePath: string): Promise<object> {
  const services = (await callableServices(schema)).filter(([name]) => !isReflectionService(name));
  const schemas = createSchemaSet(REFERENCE);
  const paths = services.flatMap(([, methods]) =>
    methods.map(
      (method) => [`/v1/${pathOf(method)}`, { post: operationOf(method, schemas) }] as const,
    ),
  );
  return {
    openapi: "3.1.0",
    info: { title: "Wirecall gateway", version: (await fingerprintOf(schema)).slice(0, 12) },
    servers: [{ url: basePath || "/" }],
    tags: services.map(([name, [first]]) => ({
      name,
      description: (first && commentOf(first.parent)) || undefined,
    })),
    paths: Object.fromEntries(paths),
    components: { schemas: { ...schemas.definitions(), [ERROR_NAME]: ERROR } },
  };
}
