// Reads Evans's project file, .evans.toml.
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse, TomlError } from "smol-toml";
import { userIdentityFor } from "../core/connection/host-certificates.ts";
import { WirecallError } from "../core/errors.ts";
import { readText } from "../core/files.ts";
import { MAX_WORKSPACE_FILE_BYTES } from "../core/limits.ts";
import type { MetadataEntry, RequestSettings } from "../core/settings.ts";
import { realPath } from "../core/workspace/files/find.ts";
import { liesIn } from "../core/workspace/files/store.ts";
import { mergeLayers } from "../core/workspace/inherit.ts";
import { absolutePath, mapPaths } from "../core/workspace/paths.ts";
import { type Need, requireTrust } from "../core/workspace/trust.ts";
import type { Selection } from "./selection.ts";
import { askTrust } from "./trust.ts";

export interface EvansConfig {
  settings: RequestSettings;
  selected: Selection;
}

interface Values {
  /** A list, or one value that stands for a list. Empty values count as none. */
  list(key: string): string[] | undefined;
  text(key: string): string | undefined;
  on(key: string): boolean;
  names(key: string): string[];
}

const isTable = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function parseToml(text: string, file: string): object {
  try {
    return parse(text);
  } catch (cause) {
    if (!(cause instanceof TomlError)) throw cause;
    const place = { file, line: cause.line, column: cause.column };
    const fix = "Correct the file, or give an address to do without it.";
    throw new WirecallError("file", `${cause.message.split("\n")[0]}.`, { place, fix, cause });
  }
}

/** Evans ignores the letter case of keys, and writes them in lower case itself. */
function indexValues(root: object, file: string): Values {
  const member = (table: unknown, name: string): unknown =>
    Object.entries(isTable(table) ? table : {}).find(
      ([key]) => key.toLowerCase() === name.toLowerCase(),
    )?.[1];
  const find = (key: string): unknown => {
    const [section, name, ...rest] = key.split(".");
    const path = [section ?? "", name ?? "", rest.join(".")].filter((step) => step !== "");
    return path.reduce<unknown>(member, root);
  };
  const refuse = (key: string, wanted: string): never => {
    throw new WirecallError("file", `${key} must be ${wanted}.`, { place: { file } });
  };
  const list = (key: string): string[] | undefined => {
    const items = [find(key) ?? []].flat().map((item: unknown) => {
      const isText = typeof item === "string" || typeof item === "number";
      return isText ? String(item).trim() : refuse(key, "text");
    });
    return items.some(Boolean) ? items.filter(Boolean) : undefined;
  };
  return {
    list,
    text: (key) => list(key)?.[0],
    on(key) {
      const value = find(key) ?? false;
      return typeof value === "boolean" ? value : refuse(key, "true or false");
    },
    names: (key) => Object.keys(isTable(find(key)) ? (find(key) as object) : {}),
  };
}

function readSettings(values: Values): RequestSettings {
  const host = values.text("server.host") ?? "127.0.0.1";
  const port = values.text("server.port") ?? "50051";
  const metadata = values.names("request.header").flatMap((name): MetadataEntry[] => {
    const all = values.list(`request.header.${name}`) ?? [];
    return all.map((value) => ({ name: name.toLowerCase(), value }));
  });
  const tls = {
    enabled: true,
    ca: values.text("request.caCertFile"),
    cert: values.text("request.certFile"),
    key: values.text("request.certKeyFile"),
    servername: values.text("server.name"),
  };
  return {
    address: /^[^[]*:/.test(host) ? `[${host}]:${port}` : `${host}:${port}`,
    protocol: values.on("request.web") ? "grpc-web" : undefined,
    tls: values.on("server.tls") ? tls : { enabled: false },
    metadata,
    schema: {
      protos: values.list("default.protoFile"),
      importPaths: values.list("default.protoPath"),
      reflect: values.on("server.reflection") || undefined,
    },
  };
}

/** Paths count from the file's folder. A .proto file may also lie under an import path. */
function locate(settings: RequestSettings, root: string): RequestSettings {
  const roots = ["", ...(settings.schema?.importPaths ?? [])];
  return mapPaths(settings, (path, key) => {
    const places = key === "schema.protos" ? roots.map((each) => join(each, path)) : [];
    return absolutePath(root, places.find((each) => existsSync(absolutePath(root, each))) ?? path);
  });
}

export async function readEvansConfig(file: string): Promise<EvansConfig> {
  const text = await readText(file, "Evans's settings", MAX_WORKSPACE_FILE_BYTES);
  const values = indexValues(parseToml(text, file), file);
  return {
    settings: locate(readSettings(values), dirname(file)),
    selected: { package: values.text("default.package"), service: values.text("default.service") },
  };
}

/** The file under the flags. It comes with a clone, so it needs the same trust as a workspace. */
export async function applyEvansConfig(
  file: string,
  own: RequestSettings,
  flags: { trust?: boolean },
): Promise<EvansConfig> {
  const root = realPath(dirname(file));
  const config = await readEvansConfig(file);
  // A TLS flag turns TLS on, whatever the file says.
  const typed = own.tls ? { ...own, tls: { enabled: true, ...own.tls } } : own;
  const { settings } = mergeLayers([{ settings: config.settings }, { settings: typed }]);
  const needs: Need[] = [];
  mapPaths(config.settings, (path) => {
    if (!liesIn(root, path)) needs.push({ kind: "file", subject: realPath(path) });
    return path;
  });
  const identity = await userIdentityFor(settings);
  if (identity !== undefined)
    needs.push({ kind: "identity", subject: `${identity} for ${settings.address}` });
  await requireTrust(root, needs, (text) => text, askTrust(flags));
  return { settings, selected: config.selected };
}
