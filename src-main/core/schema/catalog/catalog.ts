import { builtinLayer } from "./builtin.ts";
import { type IndexedFile, referencesOf, type Reference } from "./file.ts";
import { type Declaration, declarationsOf, Layer } from "./layer.ts";
import { candidateNames, scopeOf } from "./names.ts";

/** What a file needs and the catalog lacks. */
export interface Gaps {
  imports: string[];
  references: Reference[];
}

// Servers send mangled copies of the well-known types, whose JSON form depends on their exact shape.
function isWellKnownCopy(file: IndexedFile): boolean {
  if (file.origin !== "server" || file.package !== "google.protobuf") return false;
  return declarationsOf(file).every(({ name }) => builtinLayer().declarations(name).length > 0);
}

/** Every file of a schema, undecoded. The server's come first, then the user's, then the built-in. */
export class Catalog {
  /** Grows with each file, so that what is derived from the catalog can tell that it is stale. */
  revision = 0;
  private readonly server = new Layer();
  private readonly local = new Layer();

  add(file: IndexedFile): boolean {
    if (isWellKnownCopy(file)) return false;
    const added = (file.origin === "server" ? this.server : this.local).add(file);
    if (added) this.revision++;
    return added;
  }

  /** The files that the server or the user supplied. */
  files(): IndexedFile[] {
    const local = [...this.local.files.values()];
    return [...this.server.files.values(), ...local.filter((file) => !this.isShadowed(file))];
  }

  /** Those, and the built-in files that none of them replaces. */
  allFiles(): IndexedFile[] {
    const builtin = [...builtinLayer().files.values()];
    return [...this.files(), ...builtin.filter((file) => this.file(file.name) === file)];
  }

  file(name: string): IndexedFile | undefined {
    return (
      this.server.files.get(name) ?? this.local.files.get(name) ?? builtinLayer().files.get(name)
    );
  }

  /** Of several declarations of a name, the one that `from` imports wins. Faulty files come last. */
  declaration(name: string, from?: IndexedFile): Declaration | undefined {
    let faulty: Declaration | undefined;
    for (const layer of this.layers()) {
      const all = layer.declarations(name);
      const sound = all.filter(({ file }) => !file.fault);
      const near = sound.find(({ file }) => file === from || from?.imports.includes(file.name));
      if (sound.length > 0) return near ?? sound[0];
      faulty ??= all[0];
    }
    return faulty;
  }

  /** The usable message or enum that a name means in a scope. */
  resolve(type: string, scope: string, from: IndexedFile): Declaration | undefined {
    for (const name of candidateNames(type, scope)) {
      const found = this.declaration(name, from);
      if ((found?.kind === "message" || found?.kind === "enum") && !found.file.fault) return found;
    }
    return undefined;
  }

  hasPackage(name: string): boolean {
    return [...this.layers()].some(({ packages }) => packages.has(name));
  }

  /** The files that one imports. A server's, or one that lacks an import, may use others too. */
  needsOf(file: IndexedFile): IndexedFile[] {
    const isLoose = file.origin === "server" || file.compiled?.lacksTypes;
    const used = isLoose && !file.fault ? referencesOf(file) : [];
    return [
      ...file.imports.flatMap((name) => this.file(name) ?? []),
      ...used.flatMap(({ type, from }) => this.resolve(type, scopeOf(from), file)?.file ?? []),
    ];
  }

  extensionsNear(message: string): Declaration[] {
    return [...this.layers()].flatMap((layer) => layer.extensionsNear(message));
  }

  gaps(file: IndexedFile): Gaps {
    const imports = file.imports.filter((name) => {
      const imported = this.file(name);
      return imported === undefined || imported.fault !== undefined;
    });
    // A compiler wrote the user's files, so with their imports at hand nothing can be missing.
    const isWhole = file.origin !== "server" && imports.length === 0 && !file.compiled?.lacksTypes;
    if (file.fault || isWhole) return { imports: [], references: [] };
    const missing = ({ type, from }: Reference): boolean =>
      !this.resolve(type, scopeOf(from), file);
    return { imports, references: referencesOf(file).filter(missing) };
  }

  private isShadowed(file: IndexedFile): boolean {
    const twin = this.server.files.get(file.name);
    return twin !== undefined && !twin.fault && twin.package === file.package;
  }

  private *layers(): Iterable<Layer> {
    yield this.server;
    yield this.local;
    yield builtinLayer();
  }
}
