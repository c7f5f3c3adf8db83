import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { messageOf } from "../../errors.ts";
import { readText } from "../../files.ts";
import { MAX_WORKSPACE_FILE_BYTES } from "../../limits.ts";
import type { SchemaNote } from "../schema.ts";
import { isFile, nameUnder } from "./folders.ts";

/** Absolute folders. With no `includes`, all of `path` is included. */
interface BufModule {
  path: string;
  includes: string[];
  excludes: string[];
}

/** What the buf.yaml, buf.work.yaml and buf.lock in one folder say. */
export interface BufConfig {
  roots: string[];
  modules: BufModule[];
  /** The folders of its dependencies in buf's cache. */
  cached: string[];
  /** The dependencies that are not there. */
  uncached: string[];
  notes: SchemaNote[];
}

type Fields = Record<string, unknown>;

const fields = (value: unknown): Fields => (typeof value === "object" && value ? { ...value } : {});
const items = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const texts = (value: unknown): string[] => items(value).filter((each) => typeof each === "string");

function cacheFolder(): string {
  const { BUF_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (BUF_CACHE_DIR) return BUF_CACHE_DIR;
  const fallback = process.platform === "win32" ? LOCALAPPDATA : undefined;
  return join(XDG_CACHE_HOME || fallback || join(homedir(), ".cache"), "buf");
}

function cachedModule(name: string, commit: string): string | undefined {
  if (!/^[\w.:-]+(\/\w[\w.-]*){2}$/.test(name) || !/^\w+$/.test(commit)) return undefined;
  return [
    join(cacheFolder(), "v3/modules/b5", name, commit, "files"),
    join(cacheFolder(), "v3/modules/shake256", name, commit, "files"),
    join(cacheFolder(), "v1/module/data", name, commit),
  ].find((folder) => existsSync(folder));
}

/**
 * Whether a file lies in a module's folder and is part of no module. Several modules may share a
 * folder. A folder that buf leaves out is read all the same if the user opens that very folder.
 */
export function leavesOut({ modules }: BufConfig, file: string, opened: string[]): boolean {
  const holds = (path: string) => (folder: string) => nameUnder(folder, path) !== undefined;
  const around = modules.filter(({ path }) => holds(file)(path));
  const has = (path: string): boolean =>
    around.some(
      ({ includes, excludes }) =>
        !excludes.some(holds(path)) &&
        (includes.length === 0 || includes.some((each) => holds(path)(each) || holds(each)(path))),
    );
  const isAskedFor = (folder: string): boolean =>
    holds(file)(folder) && around.some(({ path }) => holds(folder)(path)) && !has(folder);
  return around.length > 0 && !has(file) && !opened.some(isAskedFor);
}

export async function readBufConfig(folder: string): Promise<BufConfig | undefined> {
  if (!isFile(join(folder, "buf.yaml")) && !isFile(join(folder, "buf.work.yaml"))) return undefined;
  const { parse } = await import("yaml");
  const notes: SchemaNote[] = [];
  async function read(name: string): Promise<Fields> {
    const file = join(folder, name);
    if (!isFile(file)) return {};
    try {
      const text = await readText(file, "the file", MAX_WORKSPACE_FILE_BYTES);
      // Every value stays text, so a commit that is all digits keeps them.
      return fields(parse(text, { schema: "failsafe", logLevel: "error" }));
    } catch (error) {
      const message = `It is ignored: ${messageOf(error).split("\n")[0]?.replace(/:$/, ".")}`;
      notes.push({ level: "error", message, place: { file } });
      return {};
    }
  }
  const [config, work, lock] = [
    await read("buf.yaml"),
    await read("buf.work.yaml"),
    await read("buf.lock"),
  ];
  const modules = items(config.modules).map(fields);
  const build = fields(config.build);
  const roots = texts([...modules.map(({ path }) => path), work.directories, build.roots].flat());
  const folders = (value: unknown): string[] => texts(value).map((path) => resolve(folder, path));

  const dependencies = new Map<string, string | undefined>();
  for (const name of texts(config.deps)) dependencies.set(name.replace(/:[^/]*$/, ""), undefined);
  for (const { name, remote, owner, repository, commit } of items(lock.deps).map(fields)) {
    const module = texts([name, remote, owner, repository]).join("/");
    dependencies.set(module, cachedModule(module, String(commit)));
  }
  return {
    roots: (roots.length > 0 ? roots : ["."]).map((root) => resolve(folder, root)),
    modules: (modules.length > 0 ? modules : [build]).map(({ path, includes, excludes }) => ({
      path: folders([path])[0] ?? folder,
      includes: folders(includes),
      excludes: folders(excludes),
    })),
    cached: texts([...dependencies.values()]),
    uncached: [...dependencies].filter(([, path]) => !path).map(([name]) => name),
    notes,
  };
}
