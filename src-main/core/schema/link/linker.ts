import type { DescExtension, DescFile, Registry } from "@bufbuild/protobuf";
import { messageOf } from "../../errors.ts";
import type { Catalog } from "../catalog/catalog.ts";
import type { IndexedFile } from "../catalog/file.ts";
import type { Declaration } from "../catalog/layer.ts";
import { listNames } from "../catalog/names.ts";
import type { SchemaNote } from "../schema.ts";
import { connect, type LinkedFile, linkFile, type NamedDesc } from "./link-file.ts";

const linkedByDesc = new WeakMap<DescFile, LinkedFile>();

/** Where a linked file came from, and its comments. */
export function linkedFileOf(desc: DescFile): LinkedFile | undefined {
  return linkedByDesc.get(desc);
}

/** Decodes and links a catalog's files as their symbols are asked for. */
export class Linker {
  /** Iterating it gives only what is linked so far. */
  readonly registry: Registry;
  private readonly catalog: Catalog;
  private readonly linked = new Map<IndexedFile, LinkedFile>();
  private revision = 0;

  constructor(catalog: Catalog) {
    this.catalog = catalog;
    const getter =
      <Kind extends NamedDesc["kind"]>(kind: Kind) =>
      (name: string) => {
        const type = this.type(name);
        return type?.kind === kind ? (type as Extract<NamedDesc, { kind: Kind }>) : undefined;
      };
    this.registry = {
      kind: "registry",
      get: (name) => this.type(name),
      getMessage: getter("message"),
      getEnum: getter("enum"),
      getService: getter("service"),
      getExtension: getter("extension"),
      getExtensionFor: (extendee, number) => this.extensions(extendee.typeName, number)[0],
      [Symbol.iterator]: () =>
        [...this.linked.values()].flatMap(({ types }) => [...types.values()]).values(),
    };
  }

  /** Undefined for a file with a fault. */
  file(file: IndexedFile): DescFile | undefined {
    return this.link(file)?.desc;
  }

  /** By number, and one for each. Of several with one number, the one that `from` imports wins. */
  extensions(message: string, number?: number, from?: IndexedFile): DescExtension[] {
    const found = new Map<number, DescExtension>();
    const isNear = ({ file }: Declaration): number =>
      Number(file === from || from?.imports.includes(file.name));
    const declarations = this.catalog
      .extensionsNear(message)
      .filter((each) => number === undefined || each.extends?.number === number)
      .sort((a, b) => (from ? isNear(b) - isNear(a) : 0));
    for (const { name, file, extends: target } of declarations) {
      if (!target || found.has(target.number)) continue;
      const type = this.link(file)?.types.get(name);
      if (type?.kind !== "extension" || type.extendee.typeName !== message) continue;
      found.set(type.number, type);
    }
    return [...found.values()].sort((a, b) => a.number - b.number);
  }

  notes(): SchemaNote[] {
    return [...this.linked.values()]
      .filter(({ dropped }) => dropped.length > 0)
      .map(({ source, dropped }) => ({
        level: "error",
        message: `${source.name} has invalid or repeated parts, which are left out: ${listNames(dropped)}.`,
      }));
  }

  private type(name: string): NamedDesc | undefined {
    for (;;) {
      const file = this.catalog.declaration(name)?.file;
      if (!file || file.fault) return undefined;
      // If the file proves faulty, another origin may declare the name too.
      const linked = this.link(file);
      if (linked) return linked.types.get(name);
    }
  }

  private link(file: IndexedFile): LinkedFile | undefined {
    if (this.revision !== this.catalog.revision) {
      this.revision = this.catalog.revision;
      // A new file may hold what an earlier link had to do without.
      if ([...this.linked.values()].some(({ complete }) => !complete)) this.linked.clear();
    }
    while (!file.fault && !this.linked.has(file)) this.linkWithNeeds(file);
    return this.linked.get(file);
  }

  /** Links all or nothing. A file that fails is marked, so that the next try does without it. */
  private linkWithNeeds(first: IndexedFile): void {
    const fresh = new Map<IndexedFile, LinkedFile>();
    const wanted = new Set([first]);
    for (const file of wanted) {
      try {
        const linked = linkFile(file, this.catalog);
        fresh.set(file, linked);
        for (const type of linked.foreign.values()) {
          if (type.file && !this.linked.has(type.file)) wanted.add(type.file);
        }
      } catch (error) {
        file.fault = `its descriptor is invalid (${messageOf(error)})`;
        return;
      }
    }
    for (const [file, linked] of fresh) this.linked.set(file, linked);
    for (const linked of fresh.values()) {
      connect(linked, (file) => this.linked.get(file));
      linkedByDesc.set(linked.desc, linked);
      Object.defineProperty(linked.desc, "dependencies", { get: () => this.imports(linked.desc) });
    }
  }

  private imports({ proto }: DescFile): DescFile[] {
    return [...proto.dependency, ...proto.optionDependency].flatMap((name) => {
      const file = this.catalog.file(name);
      return (file && this.file(file)) ?? [];
    });
  }
}
