import type { RequestSettings } from "../../settings.ts";
import type { Data } from "../files/yaml-nodes.ts";
import { authOf } from "./auth.ts";
import { type Collection, type ImportedItem, newCollection, skip } from "./collection.ts";
import { bodyOf, metadataOf, plaintextUnlessSaid, record, records, sortedBy } from "./foreign.ts";
import { text, variablesOf } from "./foreign.ts";

const MODELS: Record<string, string> = {
  workspaces: "workspace",
  environments: "environment",
  folders: "folder",
  grpcRequests: "grpc_request",
  httpRequests: "http_request",
  websocketRequests: "websocket_request",
};

/** The objects of an export, as a synced folder holds them: one list, told apart by `model`. */
export function yaakObjects(resources: Data): Data[] {
  return Object.entries(MODELS).flatMap(([list, model]) =>
    records(resources[list]).map((item) => ({ model, ...item })),
  );
}

export function readYaak(unsorted: Data[], fallbackName: string): Collection {
  const objects = sortedBy(unsorted, (item) => item.sortPriority);
  const workspaces = objects.filter((item) => item.model === "workspace");
  const only = workspaces.length === 1 ? workspaces[0] : undefined;
  const collection = newCollection("Yaak", text(only?.name) || fallbackName);
  const settingsOf = (item: Data): RequestSettings => ({
    auth: authOf(collection, text(item.name), item.authenticationType, record(item.authentication)),
    metadata: metadataOf(item.metadata ?? item.headers),
    tls: item.settingValidateCertificates === false ? { insecure: true } : undefined,
  });
  if (only) collection.defaults = settingsOf(only);

  const groups = [
    ...(only ? [] : workspaces),
    ...objects.filter((item) => item.model === "folder"),
  ];
  const lists = new Map<unknown, ImportedItem[]>(groups.map((group) => [group.id, []]));
  for (const item of objects) {
    const name = text(item.name) || text(item.method) || text(item.url);
    const siblings = lists.get(item.folderId) ?? lists.get(item.workspaceId) ?? collection.items;
    const items = lists.get(item.id);
    if (item.model === "grpc_request") {
      const [service, method] = [text(item.service), text(item.method)];
      siblings.push({
        name,
        request: {
          description: text(item.description) || undefined,
          method: service && method ? `${service}/${method}` : undefined,
          ...settingsOf(item),
          ...plaintextUnlessSaid(item.url),
          body: bodyOf([item.message]),
        },
      });
      skip(collection, "Schemas", "Yaak exports no .proto paths, so the requests use reflection");
    } else if (items) {
      siblings.push({ name, defaults: settingsOf(item), items });
    } else if (item.model === "environment") {
      const variables = variablesOf(item.variables);
      const base = item.base === true || ["workspace", "folder"].includes(text(item.parentModel));
      if (base) collection.variables.push(...variables);
      else collection.environments.push({ name, variables });
    } else if (text(item.model).endsWith("request")) {
      skip(collection, name, "not a gRPC request");
    }
  }
  return collection;
}
