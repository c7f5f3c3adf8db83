import type { Data } from "../files/yaml-nodes.ts";
import { authOf } from "./auth.ts";
import { certificateOf } from "./certificates.ts";
import { type Collection, EMBEDDED, type ImportedCertificate } from "./collection.ts";
import type {
  ImportedEnvironment,
  ImportedFolder,
  ImportedItem,
  ImportedVariable,
} from "./collection.ts";
import { newCollection, open, skip } from "./collection.ts";
import { type Fields, record, text } from "./fields.ts";
import { records, sortedBy } from "./foreign.ts";
import {
  bodyOf,
  descriptionOf,
  flatten,
  isOff,
  metadataOf,
  methodOf,
  plaintextUnlessSaid,
} from "./parts.ts";

/** What identifies and orders an item. The pairs repeat an environment's data, for its table. */
const HOUSEKEEPING = [
  ...[
    "_id",
    "_type",
    "parentId",
    "created",
    "modified",
    "metaSortKey",
    "isPrivate",
    "name",
    "scope",
  ],
  ...["dataPropertyOrder", "environmentPropertyOrder", "environmentType", "kvPairData"],
];
/** Resources of format 4 that only HTTP uses, or that are read along with another. */
const OTHER_TYPES = /^(cookie_jar|api_spec|proto_file|proto_directory|websocket_payload)$/;
const VAULT = /^__insomnia_vault\./;

function known(item: Fields): Fields {
  item.child("meta").pass("id", "created", "modified", "isPrivate", "sortKey", "description");
  return item.pass(...HOUSEKEEPING);
}

const openItem = (collection: Collection, data: Data, fallback: string): Fields =>
  known(open(collection, text(data.name) || fallback, data));

const describe = (item: Fields): string | undefined =>
  descriptionOf(item) ?? descriptionOf(item.child("meta"));

function variablesIn(item: Fields, key: string): ImportedVariable[] {
  return flatten(item.child(key).passAll().data).map(({ name, value }) =>
    VAULT.test(name)
      ? { name: name.replace(VAULT, "vault."), value, secret: true }
      : { name, value },
  );
}

function environmentOf(collection: Collection, item: Fields): ImportedEnvironment {
  const name = item.pass("description").text("name");
  for (const row of records(item.data.kvPairData).filter(({ enabled }) => enabled === false))
    skip(collection, name, `the variable ${text(row.name)}, which is switched off`);
  return { name, color: item.text("color"), variables: variablesIn(item, "data") };
}

function certificatesOf(collection: Collection, data: Data, folder: string): ImportedCertificate[] {
  const item = openItem(collection, data, "Certificates");
  if (item.has("host")) return certificateOf(collection, item, folder);
  const ca = item.text("path");
  return isOff(item) || ca === "" ? [] : [{ host: "*", ca, folder }];
}

function requestOf(collection: Collection, data: Data, protos: Map<unknown, string>): ImportedItem {
  const item = openItem(collection, data, "Request");
  const name = item.text("name") || "Request";
  const proto = protos.get(item.text("protoFileId"));
  if (item.has("protoFileId") && proto === undefined)
    skip(collection, name, "its .proto file, which is not in the export; it uses reflection");
  if (record(item.whole("reflectionApi")).enabled === true)
    skip(collection, name, "its schema registry");
  const top = proto?.includes("/") ? `/${proto.slice(0, proto.indexOf("/"))}` : undefined;
  return {
    name,
    request: {
      description: describe(item),
      method: methodOf(item.text("protoMethodName")),
      ...plaintextUnlessSaid(item.text("url")),
      schema:
        proto === undefined
          ? undefined
          : { protos: [`${EMBEDDED}/${proto}`], importPaths: top ? [EMBEDDED + top] : undefined },
      metadata: metadataOf(item, "metadata"),
      body: bodyOf([item.child("body").text("text")]),
    },
  };
}

function folderOf(collection: Collection, data: Data): ImportedFolder {
  const item = openItem(collection, data, "Folder").pass("children");
  const [name, auth] = [item.text("name"), item.child("authentication")];
  const scripts = ["scripts", "preRequestScript", "afterResponseScript"];
  if (item.pass(...scripts).has(...scripts)) skip(collection, name, "its scripts");
  const defaults = {
    auth: authOf(collection, name, auth.text("type"), auth),
    metadata: metadataOf(item, "headers"),
  };
  if ((defaults.auth?.type ?? "none") !== "none" || defaults.metadata.length > 0)
    collection.notes.add(
      `${name}: its auth and headers go with its gRPC requests, which in Insomnia they may not`,
    );
  return {
    name,
    description: describe(item),
    defaults,
    variables: variablesIn(item, "environment"),
    items: [],
  };
}

/** The path of each .proto file among the collection's files, by its id. */
function readProtos(collection: Collection, resources: Data[]): Map<unknown, string> {
  const directories = new Map(
    resources.filter((item) => item._type === "proto_directory").map((item) => [item._id, item]),
  );
  const protos = new Map<unknown, string>();
  const tops = new Map<Data, string>();
  for (const file of resources.filter((item) => item._type === "proto_file")) {
    const chain = new Set([file]);
    for (const item of chain) chain.add(directories.get(item.parentId) ?? item);
    const [top = file, ...below] = [...chain].reverse();
    // Two trees of one name stay two trees.
    const isTaken = [...tops.values()].includes(text(top.name));
    if (!tops.has(top)) tops.set(top, `${isTaken ? `${tops.size}/` : ""}${text(top.name)}`);
    const path = [tops.get(top), ...below.map((item) => text(item.name))].join("/");
    collection.files.set(path, text(file.protoText));
    protos.set(file._id, path);
  }
  return protos;
}

/** Format 4: one flat list, joined by ids. `folder` is where the export lies. */
export function readInsomnia4(data: Data, fallbackName: string, folder: string): Collection {
  const resources = sortedBy(records(data.resources), (item) => item.metaSortKey);
  const ofType = (type: string): Data[] => resources.filter((item) => item._type === type);
  const workspaces = ofType("workspace");
  const only = workspaces.length === 1 ? workspaces[0] : undefined;
  const collection = newCollection("Insomnia", text(only?.name) || fallbackName);
  open(collection, "The export", data).pass(
    "_type",
    "resources",
    "__export_format",
    "__export_date",
    "__export_source",
  );
  const protos = readProtos(collection, resources);

  const groups = [...workspaces, ...ofType("request_group")];
  const folders = new Map(groups.map((item) => [item._id, folderOf(collection, item)]));
  collection.description = folders.get(only?._id)?.description;
  if (only) folders.delete(only._id);
  const environments = new Map(ofType("environment").map((item) => [item._id, item]));
  for (const item of resources) {
    const [name, type] = [text(item.name), text(item._type)];
    const base = environments.get(item.parentId);
    const parent = folders.get((base ?? item).parentId) ?? collection;
    const own = folders.get(item._id);
    if (type === "grpc_request") parent.items.push(requestOf(collection, item, protos));
    else if (own) parent.items.push(own);
    else if (type.endsWith("certificate"))
      (parent.certificates ??= []).push(...certificatesOf(collection, item, folder));
    else if (type === "environment") {
      const environment = environmentOf(collection, openItem(collection, item, "Environment"));
      if (base) (parent.environments ??= []).push(environment);
      else (parent.base ??= []).push(...environment.variables);
    } else if (item !== only && !OTHER_TYPES.test(type)) {
      skip(collection, name || type, type.endsWith("request") ? "not a gRPC request" : `a ${type}`);
    }
  }
  return collection;
}

/** Format 5: a tree, whose items say nothing of their type. */
export function readInsomnia5(data: Data, fallbackName: string, folder: string): Collection {
  const collection = newCollection("Insomnia", text(data.name) || fallbackName);
  const top = openItem(collection, data, fallbackName).pass(
    "type",
    "schema_version",
    "cookieJar",
    "spec",
  );
  const base = known(top.child("environments"));
  collection.description = describe(top);
  collection.base = environmentOf(collection, base).variables;
  collection.environments = records(base.whole("subEnvironments")).map((item) =>
    environmentOf(collection, openItem(collection, item, "Environment")),
  );
  collection.certificates = records(top.whole("certificates")).flatMap((item) =>
    certificatesOf(collection, item, folder),
  );
  const itemsOf = (list: unknown): ImportedItem[] =>
    sortedBy(records(list), (item) => record(item.meta).sortKey).flatMap((item): ImportedItem[] => {
      const id = text(record(item.meta).id);
      if (id.startsWith("greq_") || "protoMethodName" in item || "reflectionApi" in item)
        return [requestOf(collection, item, new Map())];
      if ("children" in item || id.startsWith("fld_"))
        return [{ ...folderOf(collection, item), items: itemsOf(item.children) }];
      skip(collection, text(item.name), "not a gRPC request");
      return [];
    });
  collection.items = itemsOf(top.whole("collection"));
  return collection;
}
