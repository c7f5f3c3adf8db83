import type { AnyDesc, DescFile, DescMessage } from "@bufbuild/protobuf";
import { WirecallError } from "../errors.ts";
import { nearestNames } from "../suggest.ts";
import { joinName, lastName, scopeOf } from "./catalog/names.ts";
import { nameAt, rowsNamed, symbolTable } from "./catalog/symbols.ts";
import { locationOf, sourcePathOf } from "./comments.ts";
import { childrenOf, type Declared, descendantsOf } from "./members.ts";
import type { SchemaParts } from "./parts.ts";
import { type SymbolKind, symbolKindOf } from "./schema.ts";
import { ambiguous, fetchServices, notFound, undescribed } from "./services.ts";

const TYPE_KINDS: SymbolKind[] = ["service", "message", "enum", "extension"];

async function findFile(parts: SchemaParts, name: string): Promise<DescFile> {
  const { catalog, linker, server } = parts;
  if (!catalog.file(name)) await server?.fetchFile(name);
  if (!catalog.file(name)) await fetchServices(parts);
  const slashed = name.replaceAll("\\", "/").replace(/^\.\//, "");
  const exact = catalog.file(slashed);
  const matches = exact
    ? [exact]
    : catalog.files().filter((file) => {
        const paths = [file.name, file.path?.replaceAll("\\", "/")];
        return paths.some((path) => path === slashed || path?.endsWith(`/${slashed}`));
      });
  const [file] = matches;
  if (matches.length > 1)
    throw ambiguous(
      name,
      matches.map((each) => each.name),
    );
  if (!file) {
    const near = nearestNames(
      name,
      catalog.files().map((each) => each.name),
    );
    throw notFound(parts, `There is no file ${name} in the schema.`, near, { name });
  }
  const desc = linker.file(file);
  if (!desc) throw new WirecallError("schema", `${file.name} is skipped: ${file.fault}.`);
  return desc;
}

/** A source path has an even length, so one number alone is a line. */
function findInFile(file: DescFile, numbers: number[]): Declared {
  const [line = 0] = numbers;
  const found = descendantsOf(file).findLast((desc) => {
    if (numbers.length > 1) return sourcePathOf(desc).every((step, at) => step === numbers[at]);
    const location = locationOf(desc);
    return location !== undefined && location.line <= line && line <= location.lastLine;
  });
  // A path may go on into a declaration's name or options, but not to a member that is not there.
  const rest = found ? numbers.slice(sourcePathOf(found).length) : [];
  if (found && (rest.length < 2 || childrenOf(found).length === 0)) return found;
  const place = numbers.length > 1 ? `the source path ${numbers.join(".")}` : `line ${line}`;
  throw new WirecallError("not-found", `${file.proto.name} declares nothing at ${place}.`);
}

function findExact({ linker }: SchemaParts, name: string): Declared | undefined {
  const type = linker.registry.get(name);
  if (type) return type;
  const parent = linker.registry.get(scopeOf(name));
  return parent && childrenOf(parent).find((child) => child.name === lastName(name));
}

async function findByName(parts: SchemaParts, name: string, only?: SymbolKind): Promise<Declared> {
  const { catalog, server } = parts;
  const isMember = catalog.declaration(scopeOf(name))?.file.origin === "server";
  if (!isMember) await server?.fetchSymbols([name]);
  if (!catalog.declaration(name) && scopeOf(name)) await server?.fetchSymbols([scopeOf(name)]);
  const exact = findExact(parts, name);
  if (exact) return exact;
  const listed = Array.isArray(server?.services) && server.services.includes(name);
  if (listed || catalog.declaration(name)?.file.fault) throw undescribed(parts, name);

  await fetchServices(parts);
  const table = await symbolTable(catalog);
  const kindAt = (row: number): SymbolKind => table.kind[row] ?? "package";
  const fits = (row: number): boolean => (only ? kindAt(row) === only : kindAt(row) !== "package");
  const rows = rowsNamed(table, [lastName(name)]).filter((row) => {
    // To a compiler, an enum's values stand beside the enum and not inside it.
    const beside = joinName(scopeOf(scopeOf(nameAt(table, row))), lastName(name));
    const names = kindAt(row) === "value" ? [nameAt(table, row), beside] : [nameAt(table, row)];
    return fits(row) && names.some((each) => `.${each}`.endsWith(`.${name}`));
  });
  // The user's own symbols come before the built-in ones, and types before their members.
  const rank = (row: number): number =>
    (row < table.firstBuiltin ? 0 : 2) + (TYPE_KINDS.includes(kindAt(row)) ? 0 : 1);
  const best = rows.reduce((least, row) => Math.min(least, rank(row)), Infinity);
  const matches = rows.filter((row) => rank(row) === best).map((row) => nameAt(table, row));
  if (matches.length > 1) throw ambiguous(name, matches);
  const found = matches[0] === undefined ? undefined : findExact(parts, matches[0]);
  if (found) return found;

  const failure = server?.failure(name);
  if (failure?.code === "protocol") throw failure;
  if (rowsNamed(table, [name]).some((row) => kindAt(row) === "package")) {
    throw notFound(parts, `${name} is a package.`, [], {
      hint: "Name a service or a type in it.",
      isUnknown: false,
    });
  }
  const near = rowsNamed(table, nearestNames(lastName(name), table.words, 5))
    .filter(fits)
    .sort((a, b) => rank(a) - rank(b))
    .map((row) => nameAt(table, row));
  const inScope = near.filter((each) => scopeOf(each) === scopeOf(name));
  const message = `There is no ${only ?? "symbol"} ${name}.`;
  throw notFound(parts, message, inScope.length > 0 ? inScope : near, { name });
}

export async function findSymbol(parts: SchemaParts, text: string): Promise<AnyDesc> {
  const [, fileName, numbers] = /^(.+\.proto)(?::(\d+(?:[.,]\d+)*))?$/i.exec(text.trim()) ?? [];
  const name = text.trim().replace(/^[./]/, "").replace("/", ".");
  // A field may be called `proto`.
  if (fileName === undefined || findExact(parts, name)) return findByName(parts, name);
  const file = await findFile(parts, fileName);
  return numbers ? findInFile(file, numbers.split(/[.,]/).map(Number)) : file;
}

/** Also takes an Any's type URL. */
export async function findMessage(parts: SchemaParts, text: string): Promise<DescMessage> {
  const name = text.trim().replace(/^.*\/|^\./, "");
  const found = await findByName(parts, name, "message");
  if (found.kind === "message") return found;
  const kind = symbolKindOf(found);
  const message = `${name} is ${kind.startsWith("e") ? "an" : "a"} ${kind}, not a message.`;
  throw new WirecallError("not-found", message);
}
