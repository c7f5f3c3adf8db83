// What a Kreya project's own file holds, for its folders and operations to name by id.
import type { AuthSettings, SchemaSettings, TlsSettings } from "../../settings.ts";
import { absolutePath } from "../paths.ts";
import { authOf, tokenAuth } from "./auth.ts";
import { type Collection, open, skip } from "./collection.ts";
import type { Fields } from "./fields.ts";
import { records } from "./foreign.ts";
import { flatten } from "./parts.ts";

export interface KreyaProject {
  /** The schema of each importer that serves gRPC. */
  schemas: Map<string, SchemaSettings>;
  auth(id: string, user: string): AuthSettings | undefined;
  certificate(id: string, user: string): TlsSettings;
}

/** Whatever has to do with REST, or with keeping operations up to date. */
const IMPORTER_HABITS = ["disableCookies", "disableAutoRedirect", "infiniteTimeout"];

function schemaOf(root: string, stream: Fields): SchemaSettings | undefined {
  const kind = stream.pass("id", "name", "createMissingOperations").text("importerName");
  const options = stream.child("options").pass(...IMPORTER_HABITS);
  const paths = (...keys: string[]): string[] =>
    keys
      .flatMap((key) => flatten([options.whole(key)]))
      .flatMap(({ value }) => (value ? absolutePath(root, value) : []));
  if (/openapi|graphql/i.test(kind)) return void stream.passAll();
  if (/reflection/i.test(kind)) {
    options.is("disableServerCertificateValidation", "false");
    options.pass("endpoint");
    return { reflect: true };
  }
  const files = paths("files", "file", "path", "paths", "directories");
  if (files.length === 0) return undefined;
  if (/descriptor/i.test(kind)) return { protosets: files };
  return { protos: files, importPaths: paths("importPaths") };
}

function configuredAuth(
  collection: Collection,
  item: string,
  config: Fields,
): AuthSettings | undefined {
  const kind = config.pass("id", "name").text("providerName");
  const [options, advanced] = [config.child("options"), config.child("advancedOptions")];
  if (advanced.has("addToType") && !advanced.is("addToType", "header"))
    return authOf(collection, item, `${kind} (${advanced.text("addToType")})`, config);
  if (kind === "static") {
    const header = advanced.text("key") || undefined;
    return tokenAuth(options.text("value"), advanced.text("headerPrefix"), header);
  }
  advanced.is("key", "authorization");
  advanced.is("headerPrefix", kind === "basic" ? "basic" : "bearer");
  return authOf(collection, item, kind, options);
}

export function readKreyaProject(
  collection: Collection,
  root: string,
  data: unknown,
): KreyaProject {
  const project = open(collection, collection.name, data).pass("id");
  const schemas = new Map<string, SchemaSettings>();
  for (const entry of records(project.whole("importStreams"))) {
    const stream = open(collection, `The importer ${String(entry.name)}`, entry);
    const schema = schemaOf(root, stream);
    if (schema) schemas.set(stream.text("id"), schema);
  }
  const [auths, certificates] = [project.whole("authConfigs"), project.whole("certificates")].map(
    records,
  );
  return {
    schemas,
    auth(id, user) {
      if (id === "") return undefined;
      const config = auths?.find((one) => one.id === id);
      const item = `The auth ${String(config?.name ?? id)}`;
      if (config) return configuredAuth(collection, item, open(collection, item, config));
      skip(collection, user, "its auth, which the project does not hold");
      return { type: "none" };
    },
    certificate(id, user) {
      if (id === "") return {};
      const entry = certificates?.find((one) => one.id === id);
      const config = open(collection, `The certificate ${String(entry?.name ?? id)}`, entry);
      const options = config.has("options") ? config.child("options") : config;
      config.pass("id", "name", "type", "providerName");
      const [cert, key] = [
        options.text("path", "filePath", "certificatePath", "certPath"),
        options.text("keyPath", "keyFilePath", "privateKeyPath"),
      ].map((path) => (path.startsWith("{{") ? path : path && absolutePath(root, path)));
      if (!cert) skip(collection, user, "its client certificate, whose file is not named");
      return { cert, key };
    },
  };
}
