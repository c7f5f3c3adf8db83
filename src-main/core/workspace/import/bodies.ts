// Compares each request with its schema, where that is on disk. No server is asked.
import type { DescMessage } from "@bufbuild/protobuf";
import { loadSchema } from "../../schema/load.ts";
import type { Schema } from "../../schema/schema.ts";
import type { SchemaSettings } from "../../settings.ts";
import { withAbsolutePaths } from "../paths.ts";
import { type Client, type Collection, itemsOf, skip } from "./collection.ts";
import { convertBody, suspectFields } from "./protobufjs.ts";

const ON_PROTOBUFJS: Client[] = ["Bruno", "Insomnia", "Postman"];

export async function convertBodies(collection: Collection, root: string): Promise<void> {
  const { source, notes } = collection;
  if (!ON_PROTOBUFJS.includes(source)) return;
  const schemas = new Map<string, Promise<Schema>>();
  async function inputOf(method: string, schema: SchemaSettings): Promise<DescMessage> {
    const key = JSON.stringify(schema);
    const loading = schemas.get(key) ?? loadSchema(withAbsolutePaths(root, { schema }).schema);
    schemas.set(key, loading);
    return (await (await loading).method(method)).input;
  }

  for (const item of itemsOf(collection)) {
    if ("items" in item) continue;
    const { body, method, schema } = item.request;
    if (body === undefined) continue;
    const input = method && schema && (await inputOf(method, schema).catch(() => undefined));
    const names = (fields: Iterable<string>): string => [...fields].join(", ");
    if (!input) {
      const fields = names(suspectFields(body));
      const what = `the form of ${fields}; write a Struct, a time or a wrapper there as ProtoJSON`;
      if (fields) skip(collection, item.name, what);
      continue;
    }
    const { body: converted, rewritten, dropped, stuck } = convertBody(body, input);
    item.request.body = converted;
    if (rewritten.size > 0) notes.add(`${item.name}: ${names(rewritten)}, rewritten as ProtoJSON`);
    if (stuck.size > 0)
      skip(collection, item.name, `the form of ${names(stuck)}; write it as ProtoJSON`);
    if (dropped.size > 0)
      skip(
        collection,
        item.name,
        `${names(dropped)}, which the schema lacks and ${source} never sent`,
      );
  }
}
