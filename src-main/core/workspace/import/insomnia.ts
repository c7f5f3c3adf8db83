import type { RequestSettings } from "../../settings.ts";
import type { Data } from "../files/yaml-nodes.ts";
import { authOf } from "./auth.ts";
import { type Collection, EMBEDDED, type ImportedItem, newCollection, skip } from "./collection.ts";
import { bodyOf, metadataOf, methodOf, plaintextUnlessSaid, record, records } from "./foreign.ts";
import { sortedBy, text, variablesOf } from "./foreign.ts";

function requestOf(collection: Collection, item: Data, protos: Map<unknown, string>): ImportedItem {
  const name = text(item.name) || "Request";
  const proto = protos.get(item.protoFileId);
  if (text(item.protoFileId) && proto === undefined) {
    skip(collection, name, "its .proto file, which is not in the export; it uses reflection");
  }
  if (record(item.reflectionApi).enabled === true) skip(collection, name, "its schema registry");
  const top = proto?.includes("/") ? `/${proto.slice(0, proto.indexOf("/"))}` : undefined;
  return {
    name,
    request: {
      description: text(item.description ?? record(item.meta).description) || undefined,
      method: methodOf(item.protoMethodName),
      ...plaintextUnlessSaid(item.url),
      schema:
        proto === undefined
          ? undefined
          : { protos: [`${EMBEDDED}/${proto}`], importPaths: top ? [EMBEDDED + top] : undefined },
      metadata: metadataOf(item.metadata),
      body: bodyOf([record(item.body).text]),
    },
  };
}

function folderDefaults(collection: Collection, folder: Data): RequestSettings {
  const name = text(folder.name);
  collection.variables.push(...variablesOf(folder.environment));
  if (folder.scripts || folder.preRequestScript || folder.afterResponseScript) {
    skip(collection, name, "its scripts");
  }
  const auth = record(folder.authentication);
  return { auth: authOf(collection, name, auth.type, auth), metadata: metadataOf(folder.headers) };
}

/** Format 4: one flat list, joined by ids. */
export function readInsomnia4(data: Data, fallbackName: string): Collection {
  const resources = sortedBy(records(data.resources), (item) => item.metaSortKey);
  const ofType = (type: string): Data[] => resources.filter((item) => item._type === type);
  const workspaces = ofType("workspace");
  const title = workspaces.length === 1 ? text(workspaces[0]?.name) : "";
  const collection = newCollection("Insomnia", title || fallbackName);

  const directories = new Map(ofType("proto_directory").map((item) => [item._id, item]));
  const protos = new Map<unknown, string>();
  for (const file of ofType("proto_file")) {
    const chain = new Set([file]);
    for (const item of chain) chain.add(directories.get(item.parentId) ?? item);
    let path = [...chain]
      .map((item) => text(item.name))
      .reverse()
      .join("/");
    if (collection.files.has(path)) path = `${collection.files.size}/${path}`;
    collection.files.set(path, text(file.protoText));
    protos.set(file._id, path);
  }

  const groups = [...(workspaces.length > 1 ? workspaces : []), ...ofType("request_group")];
  const lists = new Map<unknown, ImportedItem[]>(groups.map((group) => [group._id, []]));
  const environments = new Set(ofType("environment").map((item) => item._id));
  for (const item of resources) {
    const name = text(item.name);
    const siblings = lists.get(item.parentId) ?? collection.items;
    const items = lists.get(item._id);
    if (item._type === "grpc_request") siblings.push(requestOf(collection, item, protos));
    else if (items) siblings.push({ name, defaults: folderDefaults(collection, item), items });
    else if (text(item._type).endsWith("request")) skip(collection, name, "not a gRPC request");
    else if (text(item._type).endsWith("certificate")) skip(collection, "Certificates", "all");
    else if (item._type === "environment") {
      const variables = variablesOf(item.data);
      if (environments.has(item.parentId)) collection.environments.push({ name, variables });
      else collection.variables.push(...variables);
    }
  }
  return collection;
}

/** Format 5: a tree, whose items say nothing of their type. */
export function readInsomnia5(data: Data, fallbackName: string): Collection {
  const collection = newCollection("Insomnia", text(data.name) || fallbackName);
  const base = record(data.environments);
  collection.variables = variablesOf(base.data);
  collection.environments = records(base.subEnvironments).map((item) => ({
    name: text(item.name),
    variables: variablesOf(item.data),
  }));
  if (records(data.certificates).length > 0) skip(collection, "Certificates", "all");
  const itemsOf = (list: unknown): ImportedItem[] =>
    sortedBy(records(list), (item) => record(item.meta).sortKey).flatMap((item): ImportedItem[] => {
      const [name, id] = [text(item.name), text(record(item.meta).id)];
      if (id.startsWith("greq_") || "protoMethodName" in item || "reflectionApi" in item) {
        return [requestOf(collection, item, new Map())];
      }
      if ("children" in item || id.startsWith("fld_")) {
        return [
          { name, defaults: folderDefaults(collection, item), items: itemsOf(item.children) },
        ];
      }
      skip(collection, name, "not a gRPC request");
      return [];
    });
  collection.items = itemsOf(data.collection);
  return collection;
}
