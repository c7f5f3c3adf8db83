import type { DescMethod, DescService } from "@bufbuild/protobuf";
import { formatPlace, toReport, WirecallError } from "../errors.ts";
import { nearestNames } from "../suggest.ts";
import type { Catalog } from "./catalog/catalog.ts";
import { type FailedFile, likeliestImport, typeNames } from "./catalog/causes.ts";
import { type IndexedFile, methodsOf } from "./catalog/file.ts";
import { lastName, listNames, scopeOf } from "./catalog/names.ts";
import { lackOf } from "./catalog/notes.ts";
import { isMissing } from "./link/link-file.ts";
import { linkedFileOf } from "./link/linker.ts";
import type { SchemaParts } from "./parts.ts";
import type { ServiceEntry } from "./schema.ts";

/** Built in, and offered by many servers that do not list it. */
const HEALTH = "grpc.health.v1.Health";

const namesByCatalog = new WeakMap<Catalog, { revision: number; names: string[] }>();

export function serviceNames({ catalog, server, refusal }: SchemaParts): string[] {
  if (refusal) throw refusal;
  const { revision } = catalog;
  const known = namesByCatalog.get(catalog);
  if (known?.revision === revision) return known.names;
  const local = catalog.files().flatMap((file) => (file.origin === "files" ? file.services : []));
  const listed = server?.services ?? [];
  if (!Array.isArray(listed) && local.length === 0) throw listed;
  const names = [...new Set([...(Array.isArray(listed) ? listed : []), ...local])].sort();
  namesByCatalog.set(catalog, { revision, names });
  return names;
}

function listedNames(parts: SchemaParts): string[] {
  return parts.refusal || parts.server?.services instanceof Error ? [] : serviceNames(parts);
}

export async function fetchServices({ server }: SchemaParts): Promise<void> {
  if (Array.isArray(server?.services)) await server.fetchSymbols(server.services);
}

/** Why a name that should be there is not. */
export function undescribed({ catalog, server }: SchemaParts, name: string): WirecallError {
  const file = catalog.declaration(name)?.file;
  if (file?.fault) {
    return new WirecallError(
      "schema",
      `${name} is in ${file.name}, which is skipped: ${file.fault}.`,
    );
  }
  const { code, message } = server?.failure(name) ?? {
    code: "schema",
    message: `The descriptors that the server sent for ${name} do not declare it.`,
  };
  const fix = "Add its .proto files or a protoset beside reflection.";
  return new WirecallError(code, message, { fix });
}

function notLoaded(
  lead: string,
  { name, note }: FailedFile,
  code: "schema" | "not-found",
): WirecallError {
  const where = note.place ? `${formatPlace(note.place)}: ` : "";
  return new WirecallError(code, `${lead} ${name}, which did not load. ${where}${note.message}`, {
    fix: "Correct that file.",
    detail: code === "not-found" ? { isUnknown: true } : undefined,
  });
}

function missingTypes(
  method: string,
  types: string[],
  parts: SchemaParts,
  file: IndexedFile,
): WirecallError {
  const lack =
    parts.problems.lacks.find((each) => each.file === file) ?? lackOf(file, parts.catalog);
  const use = lack.uses.find((each) => types.includes(typeNames([each])[0] ?? ""));
  const lost = use && likeliestImport(use, lack.imports);
  const lead = `${method} cannot be called without ${listNames(types)}.`;
  if (lost?.failed) return notLoaded(`${lead} ${file.name} imports`, lost.failed, "schema");
  const message = lost ? `${lead} ${file.name} lacks its import ${lost.name}.` : lead;
  return new WirecallError("schema", message, { fix: (lost ?? lack).fix });
}

export async function listServices(parts: SchemaParts): Promise<ServiceEntry[]> {
  await fetchServices(parts);
  const { catalog } = parts;
  // Looking a name up would index every type, which a big set's first view need not wait for.
  const files = new Map<string, IndexedFile>();
  for (const file of catalog.files().reverse()) {
    for (const name of file.fault ? [] : file.services) files.set(name, file);
  }
  return serviceNames(parts).map((name) => {
    const file = files.get(name) ?? catalog.declaration(name)?.file;
    const gaps = file ? catalog.gaps(file).references : [];
    try {
      if (!file || file.fault) throw undescribed(parts, name);
      const methods = methodsOf(file, name).map((method) => {
        const types = typeNames(gaps.filter(({ from }) => from === `${name}.${method.name}`));
        if (types.length === 0) return method;
        return { ...method, problem: toReport(missingTypes(method.name, types, parts, file)) };
      });
      return { name, methods };
    } catch (error) {
      return { name, methods: [], problem: toReport(error) };
    }
  });
}

/** `hint` serves when there is nothing to suggest. Files that failed to load may be the cause. */
export function notFound(
  { refusal, problems }: SchemaParts,
  message: string,
  suggestions: string[],
  { hint, name, isUnknown = true }: { hint?: string; name?: string; isUnknown?: boolean } = {},
): WirecallError {
  if (refusal && name !== undefined) return refusal;
  const holder = problems.failed.find(({ declares }) =>
    declares.some((each) => name !== undefined && `.${each}`.endsWith(`.${name}`)),
  );
  if (holder) return notLoaded(`${name} is in`, holder, "not-found");
  const skipped = [
    ...problems.notes.flatMap(({ level, place }) => (level === "error" && place?.file) || []),
    ...problems.failed.map((file) => file.name),
  ];
  const fix = [
    suggestions.length > 0 ? `Did you mean ${suggestions.slice(0, 3).join(" or ")}?` : hint,
    skipped.length > 0 && `It may be in a file that did not load: ${listNames(skipped)}.`,
  ];
  return new WirecallError("not-found", message, {
    fix: fix.filter(Boolean).join(" ") || undefined,
    detail: { isUnknown },
  });
}

export function ambiguous(name: string, matches: string[]): WirecallError {
  const message = `${name} is ambiguous: it matches ${listNames(matches, 5)}.`;
  return new WirecallError("not-found", message, { fix: "Use the full name." });
}

/** The services that a full name, or the ending of one, can mean. */
async function matchServices(parts: SchemaParts, name: string): Promise<string[]> {
  const { catalog, server } = parts;
  const known = listedNames(parts);
  if (known.includes(name)) return [name];
  const matches = known.filter((each) => each.endsWith(`.${name}`));
  if (matches.length > 0) return matches;
  if (`.${HEALTH}`.endsWith(`.${name}`)) return [HEALTH];
  // A server may describe a service that it does not list.
  await server?.fetchSymbols([name]);
  if (catalog.declaration(name)?.kind === "service") return [name];
  const near = [
    ...nearestNames(name, known),
    ...known.filter((each) => nearestNames(lastName(name), [lastName(each)]).length > 0),
  ];
  const hint = known.length > 0 ? `The schema has ${listNames(known, 5)}.` : undefined;
  throw notFound(parts, `There is no service ${name}.`, [...new Set(near)], { hint, name });
}

async function linkService(parts: SchemaParts, name: string): Promise<DescService> {
  await parts.server?.fetchSymbols([name]);
  const service = parts.linker.registry.getService(name);
  if (!service) throw undescribed(parts, name);
  return service;
}

/** The service of a full or short name. */
export async function findService(parts: SchemaParts, name: string): Promise<DescService> {
  const matches = await matchServices(parts, name.trim().replace(/^\./, ""));
  if (matches.length > 1) throw ambiguous(name, matches);
  return linkService(parts, matches[0] ?? name);
}

async function serviceWith(parts: SchemaParts, method: string, among?: string[]): Promise<string> {
  const services = (await listServices(parts)).filter(({ name }) => among?.includes(name) ?? true);
  const paths = (wanted: (name: string) => boolean): string[] =>
    services.flatMap(({ name, methods }) =>
      methods.filter((each) => wanted(each.name)).map((each) => `${name}/${each.name}`),
    );
  const [only, ...others] = paths((name) => name === method);
  if (only === undefined) {
    const near = paths((name) => nearestNames(method, [name]).length > 0);
    throw notFound(parts, `There is no method ${method}.`, near, {
      hint: "Name it as pkg.Service/Method.",
      name: method,
    });
  }
  if (others.length > 0) throw ambiguous(method, [only, ...others]);
  return only.slice(0, only.indexOf("/"));
}

export async function findMethod(parts: SchemaParts, text: string): Promise<DescMethod> {
  const name = text.trim().replace(/^[./]/, "").replace("/", ".");
  const wanted = lastName(name);
  if (serviceNamed(parts, name)) {
    const { methods, typeName } = await linkService(parts, name);
    const hint = `Name one of its methods: ${listNames(
      methods.map((each) => each.name),
      8,
    )}.`;
    throw notFound(parts, `${typeName} is a service, not a method.`, [], {
      hint,
      isUnknown: false,
    });
  }
  const matches = scopeOf(name) ? await matchServices(parts, scopeOf(name)) : undefined;
  const only = matches?.length === 1 ? matches[0] : undefined;
  const service = await linkService(parts, only ?? (await serviceWith(parts, wanted, matches)));
  const method = service.methods.find((each) => each.name === wanted);
  if (!method) {
    const names = service.methods.map((each) => each.name);
    const hint = names.length > 0 ? `It has ${listNames(names, 8)}.` : undefined;
    throw notFound(
      parts,
      `${service.typeName} has no method ${wanted}.`,
      nearestNames(wanted, names),
      { hint },
    );
  }
  const missing = new Set(
    [method.input, method.output].filter(isMissing).map((type) => type.typeName),
  );
  const file = linkedFileOf(service.file)?.source;
  if (file && missing.size > 0) throw missingTypes(wanted, [...missing], parts, file);
  return method;
}

function serviceNamed(parts: SchemaParts, name: string): boolean {
  return name.includes(".") && listedNames(parts).includes(name);
}
