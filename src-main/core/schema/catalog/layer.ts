import { type IndexedFile, walkFile } from "./file.ts";
import { joinName, lastName, scopeOf } from "./names.ts";

/** A message, enum, service or extension, and the file that declares it. */
export interface Declaration {
  name: string;
  kind: "message" | "enum" | "service" | "extension";
  file: IndexedFile;
  /** For an extension: its number, and the last part of the name of the message that it extends. */
  extends?: { message: string; number: number };
}

export function declarationsOf(file: IndexedFile): Declaration[] {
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

/** The files from one origin. Their types are indexed when one is first looked up. */
export class Layer {
  readonly files = new Map<string, IndexedFile>();
  /** Each package, and each one around it. */
  readonly packages = new Set<string>();
  private unread: IndexedFile[] = [];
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
    this.unread.push(file);
    for (let name = file.package; name !== ""; name = scopeOf(name)) this.packages.add(name);
    return true;
  }

  declarations(name: string): Declaration[] {
    this.read();
    return this.types.get(name) ?? [];
  }

  /** Extensions of any message whose name ends as this one does. */
  extensionsNear(message: string): Declaration[] {
    this.read();
    return this.extensions.get(lastName(message)) ?? [];
  }

  private read(): void {
    if (this.unread.length === 0) return;
    for (const file of this.unread) {
      for (const declaration of declarationsOf(file)) {
        append(this.types, declaration.name, declaration);
        if (declaration.extends) append(this.extensions, declaration.extends.message, declaration);
      }
    }
    this.unread = [];
  }
}
