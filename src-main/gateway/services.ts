import type { DescField, DescMessage, DescMethod } from "@bufbuild/protobuf";
import { messageZeroText, wellKnownName, zeroText } from "../core/codec/body/zero.ts";
import { pathOf, type Schema } from "../core/schema/schema.ts";

/** Nested messages multiply, so a template shows only the first levels. */
const TEMPLATE_DEPTH = 3;

/** Each service with the methods that can be called. */
export async function callableServices(schema: Schema): Promise<[string, DescMethod[]][]> {
  const found: [string, DescMethod[]][] = [];
  for (const { name, methods } of await schema.services()) {
    const callable = methods.filter(({ problem }) => !problem).map((method) => method.name);
    const service = callable.length > 0 ? await schema.service(name) : undefined;
    found.push([name, service?.methods.filter((method) => callable.includes(method.name)) ?? []]);
  }
  return found;
}

/** A message with every field empty, which is valid as it stands. */
function templateOf(type: DescMessage, outer: DescMessage[] = []): unknown {
  if (wellKnownName(type) || outer.includes(type) || outer.length === TEMPLATE_DEPTH) {
    return JSON.parse(messageZeroText(type));
  }
  const valueOf = (field: DescField): unknown =>
    field.fieldKind === "message"
      ? templateOf(field.message, [...outer, type])
      : JSON.parse(zeroText(field));
  const fields = type.fields.filter((field) => (field.oneof?.fields[0] ?? field) === field);
  return Object.fromEntries(fields.map((field) => [field.jsonName, valueOf(field)]));
}

/** The document of /actuator/services, in grpc-mate's shape. */
export async function describeServices(schema: Schema): Promise<object> {
  const services = await callableServices(schema);
  const types = services.flatMap(([, methods]) =>
    methods.flatMap((each) => [each.input, each.output]),
  );
  return {
    services: services.map(([name, methods]) => ({
      name,
      methods: methods.map((method) => ({
        name: method.name,
        input: method.input.typeName,
        output: method.output.typeName,
        route: `/${pathOf(method)}`,
      })),
    })),
    types: [...new Set(types)].map((type) => ({ name: type.typeName, template: templateOf(type) })),
  };
}
