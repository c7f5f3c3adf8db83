import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { MIB } from "../../limits.ts";
import type { RequestSettings } from "../../settings.ts";
import { absolutePath } from "../paths.ts";
import { authOf } from "./auth.ts";
import {
  type Collection,
  EMBEDDED,
  type ImportedVariable,
  newCollection,
  open,
  skip,
} from "./collection.ts";
import { type Fields, text } from "./fields.ts";
import { findRoot, readFolders, tolerantly } from "./folders.ts";
import { listSource, readRecord } from "./foreign.ts";
import {
  bodyOf,
  descriptionOf,
  metadataOf,
  methodOf,
  plaintextUnlessSaid,
  variablesOf,
} from "./parts.ts";

export const POSTMAN_REQUEST = /\.request\.ya?ml$/;
const DEFINITION = join(".resources", "definition.yaml");
const HOUSEKEEPING = ["$kind", "id", "name", "order"];

/** The folder of all collections, or the one collection that `start` lies in. */
export async function findPostmanRoot(start: string): Promise<string | undefined> {
  const isCollections = (path: string): boolean =>
    basename(path) === "collections" && basename(dirname(path)) === "postman";
  const all = [start, join(start, "collections"), join(start, "postman", "collections")];
  const found = all.find((path) => isCollections(path) && existsSync(path));
  if (found !== undefined) {
    const { folders } = await listSource(found);
    return folders.length === 1 ? folders[0] : found;
  }
  return findRoot(
    start,
    (path) =>
      isCollections(dirname(path)) ||
      (existsSync(join(path, DEFINITION)) && !existsSync(join(dirname(path), DEFINITION))),
  );
}

function schemaOf(collection: Collection, file: string, item: Fields): RequestSettings["schema"] {
  const schema = item.child("schema");
  const descriptor = Buffer.from(item.text("methodDescriptor"), "base64");
  const location = schema.text("location");
  const proto = location.endsWith(".proto") ? absolutePath(dirname(file), location) : undefined;
  schema.is("source", "file", "reflection", "auto", "none");
  if (proto !== undefined && (existsSync(proto) || descriptor.length === 0))
    return { protos: [proto] };
  if (descriptor.length === 0) return undefined;
  // The descriptor stands in for a schema that Postman keeps on its servers.
  schema.passAll();
  const same = [...collection.files].find(([, bytes]) => descriptor.equals(Buffer.from(bytes)));
  const name = same?.[0] ?? `schema-${collection.files.size + 1}.protoset`;
  collection.files.set(name, descriptor);
  return { protosets: [`${EMBEDDED}/${name}`] };
}

function connectionOf(item: Fields): RequestSettings {
  const [url, settings] = [
    item.text("url").trim(),
    item.child("settings").pass("includeDefaultFields"),
  ];
  const [size, wait] = [
    settings.amount("maxResponseMessageSize"),
    settings.amount("connectionTimeout"),
  ];
  const tls = {
    insecure: settings.flag("strictSSL") === false || undefined,
    servername: settings.text("serverNameOverride") || undefined,
  };
  const limits = {
    maxMessageBytes: size ? Math.round(size * MIB) : undefined,
    connectTimeout: wait ? wait / 1000 : undefined,
  };
  // The lock beside the address decides, also over a grpc:// in it.
  const isLocked = settings.flag("secureConnection") === true;
  if (/^(grpcs|https):/i.test(url)) return { address: url, tls, ...limits };
  if (!isLocked) return { ...plaintextUnlessSaid(url), ...limits };
  return {
    address: url.replace(/^grpc:\/\//i, "") || undefined,
    tls: { enabled: true, ...tls },
    ...limits,
  };
}

export async function readPostman(root: string, chosen: string): Promise<Collection> {
  const collection = newCollection("Postman", "");
  const variablesIn = (name: string, owner: Fields, key: string): ImportedVariable[] =>
    variablesOf(owner, key, (what) => skip(collection, name, what));

  function settingsOf(name: string, item: Fields): RequestSettings {
    if (item.pass("scripts").has("scripts")) skip(collection, name, "its scripts");
    const auth = (item.list("auth")[0] ?? item.child("auth")).pass("id", "name");
    const type = auth.text("type");
    const pairs = variablesOf(auth, auth.has("credentials") ? "credentials" : type);
    const fields = open(
      collection,
      `${name}'s auth`,
      Object.fromEntries(pairs.map((pair) => [pair.name, pair.value])),
    );
    return { auth: authOf(collection, name, type, fields), metadata: metadataOf(item, "metadata") };
  }

  const home = await findRoot(root, (folder) => basename(folder) === "postman");
  for (const kind of home === undefined ? [] : ["globals", "environments"]) {
    const folder = join(home ?? root, kind);
    for (const file of existsSync(folder) ? (await listSource(folder)).files : []) {
      await tolerantly(collection, file, async () => {
        const data = await readRecord(file);
        const name = text(data.name) || basename(file).replace(/\..*/, "");
        const item = open(collection, name, data).pass(...HOUSEKEEPING, "description");
        const variables = variablesIn(name, item, "values");
        if (kind === "globals") collection.base.push(...variables);
        else collection.environments.push({ name, color: item.text("color"), variables });
      });
    }
  }
  return readFolders(collection, root, chosen, {
    async folder(path) {
      const file = join(path, DEFINITION);
      const data = existsSync(file) ? await readRecord(file) : {};
      const name = text(data.name) || basename(path);
      const item = open(collection, name, data).pass(...HOUSEKEEPING);
      const [description, base] = [descriptionOf(item), variablesIn(name, item, "variables")];
      return { name, description, rank: data.order, defaults: settingsOf(name, item), base };
    },
    async request(file) {
      if (!POSTMAN_REQUEST.test(file)) return undefined;
      const data = await readRecord(file);
      const name = text(data.name) || basename(file).replace(POSTMAN_REQUEST, "");
      if (data.$kind !== "grpc-request") return void skip(collection, name, "not a gRPC request");
      const item = open(collection, name, data).pass(...HOUSEKEEPING);
      return {
        name,
        rank: data.order,
        request: {
          description: descriptionOf(item),
          method: methodOf(item.text("methodPath")),
          ...connectionOf(item),
          schema: schemaOf(collection, file, item),
          ...settingsOf(name, item),
          body: bodyOf([item.child("message").text("content")]),
        },
      };
    },
  });
}
