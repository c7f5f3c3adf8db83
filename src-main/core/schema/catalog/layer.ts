import { type Declared, type IndexedFile, walkFile } from "./file.ts";
import { joinName, lastName, scopeOf } from "./names.ts";

export interface Declaration extends Declared {
  file: IndexedFile;
}

export function declarationsOf(file: IndexedFile): Declaration[] {
  if (file.declared) return file.declared.map((one) => ({ ...one, file }));
  const found: Declaration[] = [];
  walkFile(file, "types", file.package, (kind, ownName, scope, body) => {
    const name = joinName(scope, ownName);
    if (kind === "message" || kind === "enum" || kind === "service") {
      found.push({ name, kind, file });
    } else if (kind === "extension") {
      const message = lastName(body.seek(2)?.text() ?? "");
      found.push({ name, kind, file, extends: { message, number: body.seek(3)?.value ?? 0 } });
    }
    return name;
  });

  return found;
}

function append<T>(map: Map<string, T[]>, key: string, item: T): void {
  const items = map.get(key);
  if (items) items.push(item);
  else map.set(key, [item]);
}

/** The files from one origin. A package's types are indexed when one is first looked up. */
export class Layer {
  readonly files = new Map<string, IndexedFile>();
  /** Each package, and each one around it. */
  readonly packages = new Set<string>();
  /** By package, the files whose types are not indexed yet. */
  private readonly unread = new Map<string, IndexedFile[]>();
  /** The files whose extensions are not. */
  private readonly unsearched: IndexedFile[] = [];
  private readonly types = new Map<string, Declaration[]>();
  private readonly extensions = new Map<string, Declaration[]>();

  /** False for a repeat. Another file under a name that is taken is kept, under a new name. */
  add(file: IndexedFile): boolean {
    const wanted = file.name || `${file.package.replaceAll(".", "_") || "unnamed"}.proto`;
    file.name = wanted;
    for (let count = 2, twin; (twin = this.files.get(file.name)); count++) {
      if (twin.bytes.equals(file.bytes)) return false;
      const known = new Set(declarationsOf(twin).map(({ name }) => name));
      if (!twin.fault && declarationsOf(file).every(({ name }) => known.has(name))) return false;
      file.name = wanted.replace(/(\.proto)?$/, `_${count}.proto`);
    }
    this.files.set(file.name, file);
    append(this.unread, file.package, file);
    this.unsearched.push(file);
    for (let name = file.package; name !== ""; name = scopeOf(name)) this.packages.add(name);
    return true;
  }

  declarations(name: string): Declaration[] {
    // Only a file whose package is a scope of the name can declare it.
    for (let scope = name; scope !== "" && this.unread.size > 0;) {
      scope = scopeOf(scope);
      for (const declaration of this.unread.get(scope)?.flatMap(declarationsOf) ?? [])
        append(this.types, declaration.name, declaration);
      this.unread.delete(scope);
    }
    return this.types.get(name) ?? [];
  }

  /** Extensions of any message whose name ends as this one does. */
  extensionsNear(message: string): Declaration[] {
    for (const declaration of this.unsearched.splice(0).flatMap(declarationsOf)) {
      if (declaration.extends) append(this.extensions, declaration.extends.message, declaration);
    }
    return this.extensions.get(lastName(message)) ?? [];
  }
}
