import type { DescFile, Registry } from "@bufbuild/protobuf";
import type { Catalog } from "../catalog/catalog.ts";
import { joinName, scopeOf } from "../catalog/names.ts";
import { linkedFileOf } from "../link/linker.ts";
import { childrenOf } from "../members.ts";
import { partsOf } from "../parts.ts";
import { fullNameOf, type Schema } from "../schema.ts";

export interface PrintContext {
  file: DescFile;
  /** Of two options with one number, it gives the one that the file imports. */
  registry: Registry;
  /** The files that declare the custom options printed so far. */
  optionFiles: Set<string>;
  /** The shortest spelling that a compiler resolves to `name` from inside `scope`. */
  nameIn(name: string, scope: string): string;
}

// A type with one of these names would be read as the keyword.
const KEYWORD =
  /^(double|float|[su]?int(32|64)|s?fixed(32|64)|bool|string|bytes|group|map|stream|optional|required|repeated|message|enum|oneof|option|reserved|extend|extensions|export|local)$/;

/** Each name that the file declares, and whether other names can lie inside it. */
function ownNames(file: DescFile): Map<string, boolean> {
  const names = new Map<string, boolean>();
  const queue = childrenOf(file);
  for (const desc of queue) {
    const name = fullNameOf(desc);
    // To a compiler, an enum's values stand beside the enum and not inside it.
    if (desc.kind === "enum_value") names.set(joinName(scopeOf(scopeOf(name)), desc.name), false);
    else names.set(name, ["message", "enum", "service"].includes(desc.kind));
    if (desc.kind === "message") {
      for (const nested of desc.proto.nestedType) names.set(joinName(name, nested.name), true);
    }
    for (const child of childrenOf(desc)) queue.push(child);
  }
  return names;
}

function shortestNames(file: DescFile, catalog: Catalog): PrintContext["nameIn"] {
  const own = ownNames(file);
  const { package: home } = file.proto;

  function means(spelling: string, scope: string, name: string): boolean {
    const [first = "", second] = spelling.split(".");
    if (KEYWORD.test(first)) return false;
    for (let outer = scope; ; outer = scopeOf(outer)) {
      if (joinName(outer, spelling) === name) return true;
      const rival = joinName(outer, first);
      const hides = second === undefined ? own.has(rival) : own.get(rival);
      if (outer === "" || hides || catalog.hasPackage(rival) || catalog.declaration(rival)) {
        return false;
      }
    }
  }

  return (name, scope) => {
    const spellings = [name];
    if (home === "" || name.startsWith(`${home}.`)) {
      const parts = name.slice(home === "" ? 0 : home.length + 1).split(".");
      for (const index of parts.keys()) spellings.unshift(parts.slice(index).join("."));
    }
    return spellings.find((spelling) => means(spelling, scope, name)) ?? `.${name}`;
  };
}

export function printContext(file: DescFile, schema: Schema): PrintContext {
  const { catalog, linker } = partsOf(schema);
  const from = linkedFileOf(file)?.source;
  const optionFiles = new Set<string>();
  const spell = shortestNames(file, catalog);
  return {
    file,
    optionFiles,
    // The name of a missing type is whatever the server said.
    nameIn: (name, scope) => spell(name.replace(/^\./, "").replace(/[^\w.]/g, "_"), scope),
    registry: {
      ...linker.registry,
      getExtensionFor(extendee, number) {
        const [extension] = linker.extensions(extendee.typeName, number, from);
        if (extension) optionFiles.add(extension.file.proto.name);
        return extension;
      },
    },
  };
}
