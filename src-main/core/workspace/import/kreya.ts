import { existsSync } from "node:fs";
import { basename, dirname, join, parse } from "node:path";
import type { Protocol, RequestSettings, SchemaSettings } from "../../settings.ts";
import { type Collection, type ImportedEnvironment, type ImportedFolder } from "./collection.ts";
import { newCollection, open, skip } from "./collection.ts";
import type { Fields } from "./fields.ts";
import { findRoot, readFolders, tolerantly } from "./folders.ts";
import { listSource, readExport, readRecord } from "./foreign.ts";
import { readKreyaProject } from "./kreya-project.ts";
import { bodyOf, descriptionOf, flatten, metadataOf, methodOf } from "./parts.ts";

const MODES: [string, Protocol][] = [
  ["grpc", "grpc"],
  ["grpcweb", "grpc-web"],
  ["grpcwebtext", "grpc-web-text"],
];

async function projectIn(folder: string): Promise<string | undefined> {
  const listing = await listSource(folder).catch(() => undefined);
  return listing?.files.find((file) => file.endsWith(".krproj"));
}

export function findKreyaRoot(start: string): Promise<string | undefined> {
  return findRoot(start, async (folder) => (await projectIn(folder)) !== undefined);
}

/** Reflection needs no saying, unless files stand beside it. */
function together(schemas: SchemaSettings[]): SchemaSettings | undefined {
  const all = (key: "protos" | "importPaths" | "protosets"): string[] => [
    ...new Set(schemas.flatMap((schema) => schema[key] ?? [])),
  ];
  if (schemas.every(({ reflect }) => reflect)) return undefined;
  const reflect = schemas.some((schema) => schema.reflect) || undefined;
  return {
    protos: all("protos"),
    importPaths: all("importPaths"),
    protosets: all("protosets"),
    reflect,
  };
}

export async function readKreya(root: string, chosen: string): Promise<Collection> {
  const projectFile = await projectIn(root);
  const collection = newCollection("Kreya", parse(projectFile ?? root).name);
  const project = readKreyaProject(
    collection,
    root,
    projectFile && (await readRecord(projectFile)),
  );
  const schemas = [...project.schemas.values()];

  const environments = new Map<string, ImportedEnvironment>();
  for (const file of (await listSource(root)).files.filter((path) => path.endsWith(".krenv"))) {
    await tolerantly(collection, file, async () => {
      const fields = open(collection, parse(file).name, await readRecord(file));
      const environment = {
        name: fields.text("name") || parse(file).name,
        color: fields.text("color"),
        variables: ["values", "globalContent"].flatMap((key) =>
          flatten(fields.child(key).passAll().data),
        ),
      };
      environments.set(fields.text("id"), environment);
      collection.environments.push(environment);
    });
  }

  /** `owner` names the auth and the certificate, and `grpc` holds the rest. */
  function settingsOf(name: string, owner: Fields, grpc: Fields): RequestSettings {
    const id = (...keys: string[]): string => owner.text(...keys) || grpc.text(...keys);
    return {
      address: grpc.text("endpoint").trim() || undefined,
      protocol: MODES.find(([mode]) => grpc.is("mode", mode))?.[1],
      tls: {
        insecure: grpc.flag("disableServerCertificateValidation"),
        ...project.certificate(id("certificateId", "clientCertificateId"), name),
      },
      auth: project.auth(id("authId"), name),
      metadata: metadataOf(grpc, "metadata"),
    };
  }

  return readFolders(collection, root, chosen, {
    async folder(path) {
      const [file, name] = [join(path, "directory.krpref"), basename(path)];
      const entries = existsSync(file)
        ? open(collection, name, await readRecord(file)).list("settings")
        : [];
      const schema = path === root && schemas.length === 1 ? together(schemas) : undefined;
      const folder = {
        defaults: { schema },
        byEnvironment: new Map(),
      } satisfies Partial<ImportedFolder>;
      for (const entry of entries) {
        const options = entry.child("options").pass("rest", "websocket", "graphql", "graphQl");
        const settings = settingsOf(name, entry, options.child("grpc"));
        const id = entry.text("environmentId");
        if (id === "") folder.defaults = { ...settings, schema };
        else if (environments.has(id)) folder.byEnvironment.set(environments.get(id), settings);
        else
          skip(
            collection,
            name,
            `its settings for the environment ${id}, which is not in the project`,
          );
      }
      return folder;
    },
    async request(file) {
      const { name, ext } = parse(file);
      if (ext === ".krjs" || ext === ".krcol") skip(collection, name, "a script or collection");
      if (ext !== ".krop") return undefined;
      const data = await readRecord(file);
      if (data.invokerName !== "grpc") return void skip(collection, name, "not a gRPC request");
      const operation = open(collection, name, data).pass("id", "invokerName", "script");
      if (operation.has("script")) skip(collection, name, "its script");
      const details = operation.child("details");
      const own = project.schemas.get(operation.text("importStreamId"));
      const messages = operation.list("requests").map((one) => one.pass("name").text("location"));
      const isSingle = /^(unary|serverStreaming)$/.test(operation.text("operationType"));
      if (isSingle && messages.splice(1).length > 0)
        skip(collection, name, "its messages after the first");
      const bodies = messages.map((location) => {
        const sibling = join(dirname(file), basename(location.replaceAll("\\", "/")));
        return tolerantly(collection, sibling, () => readExport(sibling));
      });
      return {
        name,
        request: {
          description: descriptionOf(operation),
          method: methodOf(details.text("methodFqn")),
          ...settingsOf(name, operation, details),
          // An operation that names no importer finds its method among those of all.
          schema: schemas.length > 1 ? together(own ? [own] : schemas) : undefined,
          body: bodyOf(await Promise.all(bodies)),
        },
      };
    },
  });
}
