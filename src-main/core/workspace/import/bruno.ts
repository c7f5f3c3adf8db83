import { existsSync } from "node:fs";
import { basename, join, parse } from "node:path";
import type { RequestSettings } from "../../settings.ts";
import { isYaml } from "../files/layout.ts";
import type { Data } from "../files/yaml-nodes.ts";
import { absolutePath } from "../paths.ts";
import { authOf } from "./auth.ts";
import { fieldsOf, parseBru } from "./bru.ts";
import { type Collection, newCollection, skip } from "./collection.ts";
import { findRoot, readFolders, tolerantly } from "./folders.ts";
import { bodyOf, listSource, metadataOf, methodOf, readExport, readRecord } from "./foreign.ts";
import { record, records, text, variablesOf } from "./foreign.ts";

const ROOT_FILES = ["bruno.json", "opencollection.yml"];
const FOLDER_FILES = ["collection.bru", "folder.bru", "opencollection.yml", "folder.yml"];

export function findBrunoRoot(start: string): Promise<string | undefined> {
  return findRoot(start, (folder) => ROOT_FILES.some((name) => existsSync(join(folder, name))));
}

/** A .bru file in the shape of Bruno's YAML, so that one reader serves both. */
function fromBru(source: string): Data {
  const blocks = parseBru(source);
  const block = (name: string): (typeof blocks)[number] | undefined =>
    blocks.find((candidate) => candidate.name === name);
  const grpc = fieldsOf(block("grpc"));
  const mode = text(grpc.auth ?? fieldsOf(block("auth")).mode);
  const secrets = block("vars:secret")?.text.split(/[\s,]+/) ?? [];
  const settings = {
    metadata: (block("metadata") ?? block("headers"))?.pairs,
    auth: { ...fieldsOf(block(`auth:${mode}`)), type: mode },
  };
  const scripts = blocks.filter(({ name }) => /^(script|tests|assert|vars:post)/.test(name));
  const bodies = blocks.filter(({ name }) => name === "body:grpc");
  return {
    info: block("meta") && fieldsOf(block("meta")),
    docs: block("docs")?.text,
    grpc: block("grpc") && {
      ...grpc,
      ...settings,
      message: bodies.map((body) => ({ message: fieldsOf(body).content })),
    },
    request: settings,
    runtime: { scripts, variables: block("vars:pre-request")?.pairs },
    variables: [
      ...(block("vars")?.pairs ?? []),
      ...secrets.filter((name) => /^[^~]/.test(name)).map((name) => ({ name, secret: true })),
    ],
  };
}

async function readBrunoFile(file: string): Promise<Data> {
  return file.endsWith(".bru") ? fromBru(await readExport(file)) : readRecord(file);
}

export async function readBruno(root: string, chosen: string): Promise<Collection> {
  const manifest = join(root, "bruno.json");
  const config = existsSync(manifest) ? await readRecord(manifest) : {};
  const collection = newCollection("Bruno", text(config.name));
  const importPaths = records(record(config.protobuf).importPaths)
    .filter((entry) => entry.enabled !== false)
    .map((entry) => absolutePath(root, text(entry.path)));
  if (config.clientCertificates) skip(collection, "Certificates", "all");

  function settingsOf(name: string, data: Data, own: Data): RequestSettings {
    const runtime = { ...own, ...record(data.runtime) };
    if (records(runtime.scripts).length + records(runtime.assertions).length > 0) {
      skip(collection, name, "its scripts and tests");
    }
    collection.variables.push(...variablesOf(runtime.variables));
    const auth = record(own.auth);
    return {
      auth: authOf(collection, name, auth.type, auth),
      metadata: metadataOf(own.metadata ?? own.headers),
    };
  }

  const environments = join(root, "environments");
  for (const file of existsSync(environments) ? (await listSource(environments)).files : []) {
    const data = await tolerantly(collection, file, () => readBrunoFile(file));
    const name = text(data?.name) || parse(file).name;
    if (data) collection.environments.push({ name, variables: variablesOf(data.variables) });
  }
  return readFolders(collection, root, chosen, {
    ignores: (path) => path === environments,
    async folder(path) {
      const file = FOLDER_FILES.map((name) => join(path, name)).find(existsSync);
      const data = file === undefined ? {} : await readBrunoFile(file);
      const { name, seq } = record(data.info);
      const defaults = settingsOf(text(name) || basename(path), data, record(data.request));
      return { name: text(name), rank: seq, defaults };
    },
    async request(file) {
      if (FOLDER_FILES.includes(basename(file))) return undefined;
      if (!file.endsWith(".bru") && !isYaml(file)) return undefined;
      const data = await readBrunoFile(file);
      const [info, grpc] = [record(data.info), record(data.grpc)];
      const name = text(info.name) || parse(file).name;
      if (data.grpc === undefined) {
        if (data.info || file.endsWith(".bru")) skip(collection, name, "not a gRPC request");
        return undefined;
      }
      const proto = text(grpc.protoFilePath ?? grpc.protoPath);
      const listed = records(grpc.message).map((item) => item.message);
      const streams = /client|bidi/.test(text(grpc.methodType)) || !grpc.methodType;
      if (!streams && listed.length > 1) skip(collection, name, "its messages after the first");
      return {
        name,
        rank: info.seq,
        request: {
          description: text(data.docs) || undefined,
          method: methodOf(grpc.method),
          address: text(grpc.url) || undefined,
          schema: proto ? { protos: [absolutePath(root, proto)], importPaths } : undefined,
          ...settingsOf(name, data, grpc),
          body: bodyOf([grpc.message, ...listed.slice(0, streams ? undefined : 1)]),
        },
      };
    },
  });
}
