import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { RequestSettings } from "../../settings.ts";
import type { Data } from "../files/yaml-nodes.ts";
import { absolutePath } from "../paths.ts";
import { authOf } from "./auth.ts";
import { type Collection, EMBEDDED, newCollection, skip } from "./collection.ts";
import { findRoot, readFolders, tolerantly } from "./folders.ts";
import { bodyOf, listSource, metadataOf, methodOf, plaintextUnlessSaid } from "./foreign.ts";
import { readRecord, record, records, text, variablesOf } from "./foreign.ts";

export const POSTMAN_REQUEST = /\.request\.ya?ml$/;
const DEFINITION = join(".resources", "definition.yaml");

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

function schemaOf(collection: Collection, file: string, data: Data): RequestSettings["schema"] {
  const location = text(record(data.schema).location);
  const proto = location.endsWith(".proto") ? absolutePath(dirname(file), location) : undefined;
  const descriptor = Buffer.from(text(data.methodDescriptor), "base64");
  if (proto !== undefined && (existsSync(proto) || descriptor.length === 0)) {
    return { protos: [proto] };
  }
  if (descriptor.length === 0) return undefined;
  const same = [...collection.files].find(([, bytes]) => descriptor.equals(Buffer.from(bytes)));
  const name = same?.[0] ?? `schema-${collection.files.size + 1}.protoset`;
  collection.files.set(name, descriptor);
  return { protosets: [`${EMBEDDED}/${name}`] };
}

export async function readPostman(root: string, chosen: string): Promise<Collection> {
  const collection = newCollection("Postman", "");

  function settingsOf(name: string, data: Data): RequestSettings {
    if (records(data.scripts).length > 0) skip(collection, name, "its scripts");
    const auth = records(data.auth)[0] ?? record(data.auth);
    const pairs = variablesOf(auth.credentials ?? auth[text(auth.type)]);
    const fields = Object.fromEntries(pairs.map((pair) => [pair.name, pair.value]));
    return {
      auth: authOf(collection, name, auth.type, fields),
      metadata: metadataOf(data.metadata),
    };
  }

  const home = await findRoot(root, (folder) => basename(folder) === "postman");
  for (const kind of home === undefined ? [] : ["globals", "environments"]) {
    const folder = join(home ?? root, kind);
    for (const file of existsSync(folder) ? (await listSource(folder)).files : []) {
      const data = await tolerantly(collection, file, () => readRecord(file));
      const variables = variablesOf(data?.values);
      const name = text(data?.name) || basename(file).replace(/\..*/, "");
      if (kind === "globals") collection.variables.push(...variables);
      else if (data) collection.environments.push({ name, variables });
    }
  }
  return readFolders(collection, root, chosen, {
    async folder(path) {
      const file = join(path, DEFINITION);
      const data = existsSync(file) ? await readRecord(file) : {};
      collection.variables.push(...variablesOf(data.variables));
      const name = text(data.name) || basename(path);
      return { name, rank: data.order, defaults: settingsOf(name, data) };
    },
    async request(file) {
      if (!POSTMAN_REQUEST.test(file)) return undefined;
      const data = await readRecord(file);
      const name = text(data.name) || basename(file).replace(POSTMAN_REQUEST, "");
      if (data.$kind !== "grpc-request") {
        skip(collection, name, "not a gRPC request");
        return undefined;
      }
      const { secureConnection, strictSSL, serverNameOverride } = record(data.settings);
      const tls = {
        insecure: strictSSL === false || undefined,
        servername: text(serverNameOverride) || undefined,
      };
      const secure = secureConnection === true || /^(grpcs|https):/.test(text(data.url));
      return {
        name,
        rank: data.order,
        request: {
          description: text(data.description) || undefined,
          method: methodOf(data.methodPath),
          ...(secure ? { address: text(data.url), tls } : plaintextUnlessSaid(data.url)),
          schema: schemaOf(collection, file, data),
          ...settingsOf(name, data),
          body: bodyOf([record(data.message).content]),
        },
      };
    },
  });
}
