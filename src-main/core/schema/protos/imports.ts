import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, sep } from "node:path";
import { builtinLayer } from "../catalog/builtin.ts";
import type { ImportRoot } from "../schema.ts";
import { type BufConfig, readBufConfig } from "./buf.ts";
import { ancestors, isFile, nameUnder, scanFolder } from "./folders.ts";

/** Where an import led. A file that was found by the end of its name alone has no root. */
export type Located = { path: string; root?: ImportRoot } | "builtin" | undefined;

const USUAL_FOLDERS = ["proto", "protos", "third_party", "third_party/googleapis", "vendor"];
const PROJECT_MARKS = [".git", ".hg", "buf.work.yaml", "go.work"];
const MAX_PROJECT_FOLDERS = 5000;

function once<T>(compute: (key: string) => T): (key: string) => T {
  const results = new Map<string, T>();
  return (key) => {
    if (!results.has(key)) results.set(key, compute(key));
    return results.get(key) as T;
  };
}

function sharedDepth(a: string, b: string): number {
  const parts = b.split(sep);
  return a.split(sep).findIndex((part, index) => part !== parts[index]);
}

/** Works out which file an import means, from the surest evidence to the weakest. */
export class ImportLocator {
  private readonly given: string[];
  private readonly opened = new Map<string, string[]>();
  private readonly signal: AbortSignal | undefined;
  private readonly exists = once(isFile);
  private readonly bufIn = once(readBufConfig);
  private readonly projectOf = once((folder) =>
    ancestors(folder)
      .slice(0, -1)
      .find(
        (each) => each !== homedir() && PROJECT_MARKS.some((mark) => existsSync(join(each, mark))),
      ),
  );
  private readonly projectFiles = once(async (project) => {
    const scan = await scanFolder(project, {
      signal: this.signal,
      maxFolders: MAX_PROJECT_FOLDERS,
    });
    return scan.files;
  });

  /** The buf configurations that govern a folder, the nearest first. */
  readonly bufConfigs: (folder: string) => Promise<BufConfig[]> = once(async (folder) => {
    const configs = await Promise.all(ancestors(folder).map(this.bufIn));
    return configs.filter((config) => config !== undefined);
  });

  constructor(given: string[], opened: string[], signal?: AbortSignal) {
    this.given = given;
    this.signal = signal;
    for (const path of opened) {
      this.opened.set(basename(path), [...(this.opened.get(basename(path)) ?? []), path]);
    }
  }

  async locate(name: string, importer: string): Promise<Located> {
    const folder = dirname(importer);
    if (/^\.\.?\//.test(name)) {
      const path = join(folder, name);
      return this.exists(path) ? { path } : undefined;
    }
    const under = (roots: string[], origin: ImportRoot["origin"]): Located => {
      const root = roots.find((each) => {
        const path = join(each, name);
        // A guess that has a file import itself is a wrong guess.
        return this.exists(path) && (path !== importer || origin !== "found");
      });
      return root === undefined
        ? undefined
        : { path: join(root, name), root: { path: root, origin } };
    };
    const among = (files: string[]): Located => {
      const ending = join(sep, name);
      const roots = files
        .filter((path) => path.endsWith(ending))
        .map((path) => path.slice(0, -ending.length) || sep)
        .sort((a, b) => sharedDepth(folder + sep, b) - sharedDepth(folder + sep, a));
      return under(roots, "found");
    };

    const buf = await this.bufConfigs(folder);
    const above = ancestors(folder);
    const sure =
      under(this.given, "given") ??
      under(
        buf.flatMap(({ roots }) => roots),
        "buf",
      ) ??
      under(
        buf.flatMap(({ cached }) => cached),
        "buf-cache",
      ) ??
      under(above, "found") ??
      among(this.opened.get(basename(name)) ?? []);
    if (sure) return sure;

    const project = this.projectOf(folder);
    const near = project
      ? above.filter((each) => nameUnder(project, each) !== undefined)
      : above.slice(0, 5);
    const usual = near.flatMap((each) => USUAL_FOLDERS.map((child) => join(each, child)));
    return (
      under(usual, "found") ??
      (builtinLayer().files.has(name) ? "builtin" : undefined) ??
      (project ? among(await this.projectFiles(project)) : undefined) ??
      this.byEnding(name, importer, near) ??
      (join(folder, name) === importer ? { path: importer } : undefined)
    );
  }

  /** For imports by a Go module path, and for files that were copied into one flat folder. */
  private byEnding(name: string, importer: string, near: string[]): Located {
    const parts = name.split("/");
    for (let skip = 1; skip < parts.length; skip++) {
      const roots = skip === parts.length - 1 ? near.slice(0, 1) : near;
      const path = roots
        .map((root) => join(root, ...parts.slice(skip)))
        .find((each) => each !== importer && this.exists(each));
      if (path !== undefined) return { path };
    }
    return undefined;
  }
}
