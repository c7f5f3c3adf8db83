// The user's own files, served under s/ as grpcui does. Each is read when it is asked for.
import { realpath, stat } from "node:fs/promises";
import { basename, join, resolve, sep } from "node:path";
import { lookup } from "mrmime";
import { WirecallError } from "../core/errors.ts";
import { fileError, readBytes, readText } from "../core/files.ts";
import { MIB } from "../core/limits.ts";

const MAX_FILE_BYTES = 64 * MIB;

export interface ExtraPaths {
  /** Stylesheets, linked after the page's own. */
  extraCss?: string[];
  /** Scripts, run in the page. */
  extraJs?: string[];
  /** Files and folders that those, or the template, refer to. */
  alsoServe?: string[];
}

export interface ServedFile {
  bytes: Buffer;
  type: string;
}

export interface ExtraFiles {
  css: string[];
  js: string[];
  /** By its decoded path below s/. */
  read(path: string): Promise<ServedFile | undefined>;
}

type Source = (rest: string[]) => Promise<ServedFile | undefined>;

const nameOf = (path: string): string => basename(resolve(path));
const isHidden = (name: string): boolean => /^\.|[\\\0]/.test(name);

async function readAsIs(path: string): Promise<ServedFile> {
  const type = lookup(path) ?? "application/octet-stream";
  return { bytes: await readBytes(path, "the file", MAX_FILE_BYTES), type };
}

async function textSource(path: string, what: string, type: string): Promise<Source> {
  const read = async (): Promise<ServedFile> => ({
    bytes: Buffer.from(await readText(path, what, MAX_FILE_BYTES)),
    type: `${type}; charset=utf-8`,
  });
  await read();
  return async (rest) => (rest.length === 0 ? read() : undefined);
}

async function plainSource(path: string): Promise<Source> {
  const stats = await stat(path).catch((cause: unknown) => {
    throw fileError(cause, "serve", path);
  });
  if (!stats.isDirectory()) return async (rest) => (rest.length === 0 ? readAsIs(path) : undefined);
  return async (rest) => {
    // Neither `..` nor a link leads to a hidden file, or out of the folder.
    if (rest.some(isHidden)) return undefined;
    const file = await realpath(join(path, ...rest)).catch(() => "");
    const folder = join(await realpath(path), sep);
    const isPublic =
      file.startsWith(folder) && !file.slice(folder.length).split(sep).some(isHidden);
    return isPublic && (await stat(file)).isFile() ? readAsIs(file) : undefined;
  };
}

export async function openExtraFiles(paths: ExtraPaths): Promise<ExtraFiles> {
  const { extraCss = [], extraJs = [], alsoServe = [] } = paths;
  const sources = new Map<string, Source>();
  function add(path: string, source: Source): void {
    if (sources.has(nameOf(path))) {
      throw new WirecallError("usage", `Two files would be served as s/${nameOf(path)}.`, {
        fix: "Rename one of them.",
      });
    }
    sources.set(nameOf(path), source);
  }
  for (const path of extraCss) add(path, await textSource(path, "the stylesheet", "text/css"));
  for (const path of extraJs) add(path, await textSource(path, "the script", "text/javascript"));
  for (const path of alsoServe) add(path, await plainSource(path));
  return {
    css: extraCss.map(nameOf),
    js: extraJs.map(nameOf),
    async read(path) {
      const [name = "", ...rest] = path.split("/");
      return sources.get(name)?.(rest);
    },
  };
}
