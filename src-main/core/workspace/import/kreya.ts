import { existsSync } from "node:fs";
import { basename, dirname, join, parse } from "node:path";
import type { RequestSettings } from "../../settings.ts";
import type { Data } from "../files/yaml-nodes.ts";
import { absolutePath } from "../paths.ts";
import { authOf } from "./auth.ts";
import { type Collection, newCollection, skip } from "./collection.ts";
import { findRoot, readFolders, tolerantly } from "./folders.ts";
import { bodyOf, listSource, metadataOf, methodOf, readExport } from "./foreign.ts";
import { readRecord, record, records, text, variablesOf } from "./foreign.ts";

async function projectIn(folder: string): Promise<string | undefined> {
  const listing = await listSource(folder).catch(() => undefined);
  return listing?.files.find((file) => file.endsWith(".krproj"));
}

export function findKreyaRoot(start: string): Promise<string | undefined> {
  return findRoot(start, async (folder) => (await projectIn(folder)) !== undefined);
}

/** Kreya's importers name their inputs differently, so these are told by what they end in. */
function schemaOf(root: string, stream: Data | undefined): RequestSettings["schema"] {
  if (stream === undefined || /reflection/i.test(text(stream.importerName))) return undefined;
  const paths = variablesOf(record(stream.options))
    .filter(({ name }) => /file|path|director/i.test(name))
    .map(({ name, value }) => ({ name, path: absolutePath(root, value) }))
    .filter(({ path }) => path.endsWith(".proto") || existsSync(path));
  const named = (imports: boolean): string[] =>
    paths.filter(({ name }) => /import|include/i.test(name) === imports).map(({ path }) => path);
  if (named(false).length === 0) return undefined;
  if (/descriptor/i.test(text(stream.importerName))) return { protosets: named(false) };
  return { protos: named(false), importPaths: named(true) };
}

export async function readKreya(root: string, chosen: string): Promise<Collection> {
  const projectFile = await projectIn(root);
  const project = projectFile === undefined ? {} : await readRecord(projectFile);
  const collection = newCollection("Kreya", parse(projectFile ?? root).name);
  if (records(project.certificates).length > 0) skip(collection, "Certificates", "all");

  function settingsOf(name: string, grpc: Data, authId: unknown): RequestSettings {
    const auth = records(project.authConfigs).find((config) => config.id === authId);
    return {
      address: text(grpc.endpoint) || undefined,
      protocol: /web/i.test(text(grpc.mode)) ? "grpc-web" : undefined,
      tls: grpc.disableServerCertificateValidation === true ? { insecure: true } : undefined,
      auth: auth && authOf(collection, name, auth.providerName, record(auth.options)),
      metadata: metadataOf(grpc.metadata),
    };
  }

  for (const file of (await listSource(root)).files.filter((path) => path.endsWith(".krenv"))) {
    await tolerantly(collection, file, async () => {
      const { name, globalContent } = await readRecord(file);
      const variables = variablesOf(record(globalContent));
      collection.environments.push({ name: text(name) || parse(file).name, variables });
    });
  }
  return readFolders(collection, root, chosen, {
    async folder(path) {
      const file = join(path, "directory.krpref");
      const [first, ...more] = existsSync(file) ? records((await readRecord(file)).settings) : [];
      if (more.length > 0) skip(collection, basename(path), "its settings for single environments");
      const options = record(first?.options);
      const grpc = record(options.grpc);
      return { defaults: settingsOf(basename(path), grpc, grpc.authId ?? options.authId) };
    },
    async request(file) {
      const { name, ext } = parse(file);
      if (ext === ".krjs" || ext === ".krcol") skip(collection, name, "a script or collection");
      if (ext !== ".krop") return undefined;
      const operation = await readRecord(file);
      const details = record(operation.details);
      if (operation.invokerName !== "grpc") {
        skip(collection, name, "not a gRPC request");
        return undefined;
      }
      if (operation.script) skip(collection, name, "its script");
      const stream = records(project.importStreams).find(
        ({ id }) => id === operation.importStreamId,
      );
      const schema = schemaOf(root, stream);
      if (!schema && stream && !/reflection/i.test(text(stream.importerName))) {
        skip(collection, name, "its schema files, which were not found; it uses reflection");
      }
      const bodies = records(operation.requests).map(({ location }) => {
        const sibling = join(dirname(file), basename(text(location)));
        return tolerantly(collection, sibling, () => readExport(sibling));
      });
      return {
        name,
        request: {
          method: methodOf(details.methodFqn),
          ...settingsOf(name, { ...operation, ...details }, operation.authId),
          schema,
          body: bodyOf(await Promise.all(bodies)),
        },
      };
    },
  });
}
