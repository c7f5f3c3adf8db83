import { stat } from "node:fs/promises";
import { basename, dirname, parse, resolve } from "node:path";
import { WirecallError } from "../../errors.ts";
import { fileError } from "../../files.ts";
import type { Data } from "../files/yaml-nodes.ts";
import { findBrunoRoot, readBruno } from "./bruno.ts";
import { type Collection, newCollection, open } from "./collection.ts";
import { record, text } from "./fields.ts";
import { listSource, parseData, readExport, readRecord } from "./foreign.ts";
import { parseGrpcuiExamples } from "./grpcui.ts";
import { readInsomnia4, readInsomnia5 } from "./insomnia.ts";
import { findKreyaRoot, readKreya } from "./kreya.ts";
import { findPostmanRoot, POSTMAN_REQUEST, readPostman } from "./postman.ts";
import { readYaak, yaakObjects } from "./yaak.ts";

/** The clients that keep a folder. Their `project` file stands for all of it. */
const FOLDER_FORMATS = [
  {
    request: /\.bru$/,
    project: /^(bruno\.json|collection\.bru|opencollection\.yml)$/,
    find: findBrunoRoot,
    read: readBruno,
  },
  { request: /\.krop$/, project: /\.krproj$/, find: findKreyaRoot, read: readKreya },
  {
    request: POSTMAN_REQUEST,
    project: /^definition\.yaml$/,
    find: findPostmanRoot,
    read: readPostman,
  },
];

function unknownFormat(path: string, fix?: string): never {
  throw new WirecallError("file", `${path} is not in a format that Wirecall imports.`, {
    fix: fix ?? "It reads grpcui's examples, and Insomnia, Bruno, Kreya, Yaak and Postman.",
  });
}

async function readYaakFolder(files: string[], name: string): Promise<Collection | undefined> {
  const objects: Data[] = [];
  for (const file of files.filter((path) => /\.(ya?ml|json)$/.test(path))) {
    const isYaak = basename(file).startsWith("yaak.");
    const data = await readRecord(file).catch((error: unknown): Data => {
      if (isYaak) throw error;
      return {};
    });
    if (data.model && data.id) objects.push(data);
  }
  return objects.length > 0 ? readYaak(objects, name) : undefined;
}

async function readFolder(path: string): Promise<Collection> {
  const { files } = await listSource(path);
  for (const { request, find, read } of FOLDER_FORMATS) {
    const root = (await find(path)) ?? (files.some((file) => request.test(file)) && path);
    if (root) return read(root, path);
  }
  return (await readYaakFolder(files, basename(path))) ?? unknownFormat(path);
}

async function readFile(path: string): Promise<Collection> {
  const { dir, base, name } = parse(path);
  for (const { request, project, find, read } of FOLDER_FORMATS) {
    if (project.test(base)) return readFolder(basename(dir) === ".resources" ? dirname(dir) : dir);
    if (request.test(base)) return read((await find(dir)) ?? dir, path);
  }
  const source = await readExport(path);
  if (/^(\s|\/\/.*\n)*\[/.test(source)) {
    const collection = newCollection("grpcui", name);
    collection.skipped.add("The address: grpcui's examples have none, so set one for the folder");
    return { ...collection, items: parseGrpcuiExamples(source, path, collection) };
  }
  const data = record(parseData(source, path));
  if (data._type === "export") return readInsomnia4(data, name, dir);
  if (text(data.type).includes("insomnia.rest/5")) return readInsomnia5(data, name, dir);
  const objects = data.model ? [data] : yaakObjects(record(data.resources));
  if (objects.length > 0) {
    const collection = readYaak(objects, name);
    const envelope = open(collection, "The export", data.model ? {} : data);
    envelope.pass("yaakVersion", "yaakSchema", "timestamp", "resources");
    return collection;
  }
  if (data.grpc && data.info) return readBruno((await findBrunoRoot(dir)) ?? dir, path);
  if (text(record(data.info).schema).includes("postman")) {
    unknownFormat(path, "Postman's JSON holds no gRPC requests. Import its postman/ folder.");
  }
  return unknownFormat(path);
}

/** Reads a file or folder of another client, whichever it is. */
export async function readCollection(given: string): Promise<Collection> {
  const path = resolve(given);
  const stats = await stat(path).catch((cause: unknown) =>
    Promise.reject(fileError(cause, "read", given)),
  );
  return stats.isDirectory() ? readFolder(path) : readFile(path);
}
