import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, relative, sep } from "node:path";
import { builtinLayer } from "../catalog/builtin.ts";
import type { ImportRoot } from "../schema.ts";
import { type BufConfig, readBufConfig } from "./buf.ts";
import { ancestors, isFile, scanFolder } from "./folders.ts";

/** Where an import may lead. */
export interface Located {
  /** Absent for a built-in file. */
  path?: string;
  root?: ImportRoot;
  /** The file's real name, where the import has it in another case. */
  spelling?: string;
  /** True if only the end of its name fits. */
  isGuess?: boolean;
}

const USUAL_FOLDERS = ["proto", "protos", "third_party", "third_party/googleapis", "vendor"];
const PROJECT_MARKS = [".git", ".hg", "buf.work.yaml", "go.work"];
const MAX_PROJECT_FOLDERS = 5000;

export function once<T>(compute: (key: string) => T): (key: string) => T {
  const results = new Map<string, T>();
  return (key) => {
    if (!results.has(key)) results.set(key, compute(key));
    return results.get(key) as T;
  };
}

/** A name as a disk that ignores case sees it. */
const fold = (name: string): string => name.normalize().toLowerCase();

function sharedDepth(a: string, b: string): number {
  const parts = b.split(sep);
  return a.split(sep).findIndex((part, index) => part !== parts[index]);
}

/** The folders under which some of the files have this name, the nearest to `folder` first. */
function rootsOf(name: string, files: string[], folder: string): string[] {
  const ending = join(sep, name).toLowerCase();
  return files
    .filter((path) => path.toLowerCase().endsWith(ending))
    .map((path) => path.slice(0, -ending.length) || sep)
    .sort((a, b) => sharedDepth(folder + sep, b) - sharedDepth(folder + sep, a));
}

/** Works out which file an import means, from the surest evidence to the weakest. */
export class ImportLocator {
  private readonly given: string[];
  private readonly opened = new Map<string, string[]>();
  private readonly openedFolders: string[];
  private readonly signal: AbortSignal | undefined;
  private readonly exists = once(isFile);
  /** By their folded names. Undefined for a folder that may be entered but not listed. */
  private readonly entriesOf = once((folder): Map<string, string> | undefined => {
    try {
      return new Map(readdirSync(folder).map((entry) => [fold(entry), entry]));
    } catch {
      return existsSync(folder) ? undefined : new Map();
    }
  });
  /** The folders in which an importer's files may lie, whatever their names. */
  private readonly surroundingsOf = once((folder) => {
    const above = ancestors(folder);
    const project = this.projectOf(folder);
    const bounds = project ? [project] : this.openedFolders;
    const reach = Math.max(project ? 1 : 5, ...bounds.map((bound) => above.indexOf(bound) + 1));
    const near = above.slice(0, reach);
    return { above, project, near, usual: near.flatMap(this.usualIn) };
  });
  private readonly usualIn = once((folder) =>
    USUAL_FOLDERS.filter((child) => this.mayHold(child)(folder)).map((child) =>
      join(folder, child),
    ),
  );
  private readonly builtinSpelling = once((name) =>
    [...builtinLayer().files.keys()].find((each) => fold(each) === fold(name)),
  );
  private readonly bufIn = once(readBufConfig);
  private readonly projectOf: (folder: string) => string | undefined = once((folder) => {
    const parent = dirname(folder);
    if (parent === folder) return undefined;
    const isMarked = PROJECT_MARKS.some((mark) => this.entriesOf(folder)?.has(mark));
    return isMarked && folder !== homedir() ? folder : this.projectOf(parent);
  });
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

  constructor(given: string[], opened: string[], openedFolders: string[], signal?: AbortSignal) {
    this.given = given;
    this.openedFolders = openedFolders;
    this.signal = signal;
    for (const path of opened) {
      const key = basename(path).toLowerCase();
      this.opened.set(key, [...(this.opened.get(key) ?? []), path]);
    }
  }

  /** The files that an import may mean, the likeliest first. */
  async locate(name: string, importer: string): Promise<Located[]> {
    const folder = dirname(importer);
    if (/^\.\.?\//.test(name)) {
      const path = join(folder, name);
      return this.exists(path) ? [{ path }] : this.inOtherCase(name, importer, [folder]);
    }
    const under = (roots: string[], origin: ImportRoot["origin"]): Located[] =>
      [...new Set(roots.filter(this.mayHold(name)))]
        .map((root) => ({ path: join(root, name), root: { path: root, origin } }))
        // A guess that has a file import itself is a wrong guess.
        .filter(({ path }) => this.exists(path) && (path !== importer || origin !== "found"));

    const buf = await this.bufConfigs(folder);
    const modules = buf.flatMap(({ roots }) => roots);
    const declared = [
      ...under(this.given, "given"),
      ...under(modules, "buf"),
      ...under(
        buf.flatMap(({ cached }) => cached),
        "buf-cache",
      ),
    ];
    if (declared.length > 0) return declared.slice(0, 1);

    const { above, project, near, usual } = this.surroundingsOf(folder);
    const namesakes = this.opened.get(basename(name).toLowerCase()) ?? [];
    const found = under([...above, ...rootsOf(name, namesakes, folder), ...usual], "found");
    if (found.length > 0) return found;
    if (builtinLayer().files.has(name)) return [{}];

    const inProject = project ? await this.projectFiles(project) : [];
    const far = under(rootsOf(name, inProject, folder), "found");
    if (far.length > 0) return far;
    const roots = [...this.given, ...modules, ...near, ...usual];
    const recased = this.inOtherCase(name, importer, [
      ...roots,
      ...rootsOf(name, namesakes, folder),
    ]);
    if (recased.length > 0) return recased;
    const guesses = this.byEnding(name, importer, [...this.given, ...near], namesakes);
    return guesses.length === 0 && join(folder, name) === importer ? [{ path: importer }] : guesses;
  }

  /** A test that spares most roots a look at the disk, which a big tree would ask for by the ten thousand. */
  private mayHold(name: string): (root: string) => boolean {
    const first = fold(name.split("/", 1)[0] ?? "");
    return (root) => /^\.{0,2}$/.test(first) || (this.entriesOf(root)?.has(first) ?? true);
  }

  /** Windows and macOS take `Empty.proto` for `empty.proto`, so trees are written that way there. */
  private inOtherCase(name: string, importer: string, roots: string[]): Located[] {
    for (const root of roots.filter(this.mayHold(name))) {
      let path: string | undefined = root;
      for (const part of name.split("/")) {
        const entry: string | undefined = /^\.\.?$/.test(part)
          ? part
          : path && this.entriesOf(path)?.get(fold(part));
        path = path && entry && join(path, entry);
      }
      if (path && path !== importer && this.exists(path)) {
        return [{ path, spelling: relative(root, path).replaceAll(sep, "/") }];
      }
    }
    const spelling = this.builtinSpelling(name);
    return spelling ? [{ spelling }] : [];
  }

  /** For imports by a Go module path, and for files that were copied into one flat folder. */
  private byEnding(name: string, importer: string, near: string[], namesakes: string[]): Located[] {
    const parts = name.split("/");
    const paths = parts.slice(1).flatMap((_, index) => {
      const ending = parts.slice(index + 1).join("/");
      const isBare = index === parts.length - 2;
      const roots = isBare
        ? [dirname(importer)]
        : [...near, ...rootsOf(ending, namesakes, importer)];
      return roots.filter(this.mayHold(ending)).map((root) => join(root, ending));
    });
    return [...new Set(paths)]
      .filter((path) => path !== importer && this.exists(path))
      .map((path) => ({ path, isGuess: true }));
  }
}
