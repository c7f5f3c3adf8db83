// One missing dependency may be felt in hundreds of places. Each cause gets one note, which counts
// its knock-ons and lists them as its `effects`.
import type { Place } from "../../errors.ts";
import { plural } from "../../text.ts";
import type { SchemaNote } from "../schema.ts";
import type { Catalog } from "./catalog.ts";
import type { IndexedFile, Reference } from "./file.ts";
import { candidateNames, listNames } from "./names.ts";

export interface FailedFile {
  name: string;
  note: SchemaNote;
  /** Full names, as far as its text shows them. */
  declares: string[];
}

export interface LostImport {
  name: string;
  place?: Place;
  fix: string;
  /** Set if the file is there, and did not load. */
  failed?: FailedFile;
}

type Use = Reference & { scope: string; place?: Place };

/** What one loaded file has to do without. */
export interface Lack {
  file: IndexedFile;
  imports: LostImport[];
  /** Of types that it cannot see. Another file or source may declare them all the same. */
  uses: Use[];
  /** For a type that no lost import explains. */
  fix: string;
}

export interface Problems {
  /** Those that have no knock-ons. */
  notes: SchemaNote[];
  failed: FailedFile[];
  lacks: Lack[];
}

interface Cause {
  /** The first file that it touches. */
  lack: Lack;
  failed?: FailedFile;
  imports: [LostImport, IndexedFile][];
  uses: Use[];
  /** Uses that a file which is not imported serves. */
  served: Use[];
}

const COSTS: Record<Reference["kind"], string> = {
  field: "is shown as bytes or numbers",
  extension: "is of no use",
  method: "cannot be called",
};

const unique = <T>(items: T[]): T[] => [...new Set(items)];

export function typeNames(references: Reference[]): string[] {
  return unique(references.map(({ type }) => type.replace(/^\./, "")));
}

/** The part of an import's path that names a dependency: `xds/`, `k8s.io/api/`, `github.com/a/b/`. */
export function dependencyOf(name: string): string {
  return /^(?:git\w+\.\w+\/[^/]+\/|[^/]+\.\w+\/|google\/)?[^/]+\//.exec(name)?.[0] ?? name;
}

/** The lost import that most likely declares a type: by its text, or else by the words of its path. */
export function likeliestImport(
  { type, scope }: Use,
  imports: LostImport[],
): LostImport | undefined {
  const names = candidateNames(type, scope);
  const words = type.toLowerCase().replaceAll("_", "").split(".");
  const fit = ({ name, failed }: LostImport): number => {
    if (failed) return names.some((each) => failed.declares.includes(each)) ? Infinity : -1;
    const parts = name.toLowerCase().replaceAll("_", "").split(/[/.]/);
    return words.filter((word) => parts.includes(word)).length;
  };
  return imports.toSorted((a, b) => fit(b) - fit(a) || 0)[0];
}

function costOf(uses: Use[]): string {
  const count = (wanted: Reference["kind"]): number =>
    unique(uses.filter(({ kind }) => kind === wanted).map(({ from }) => from)).length;
  const costs = (["method", "field", "extension"] as const)
    .filter((kind) => count(kind) > 0)
    .map((kind) => {
      const cost = count(kind) > 1 ? COSTS[kind].replace(/^is/, "are") : COSTS[kind];
      return `${plural(count(kind), kind)} ${cost}`;
    });
  return `Without ${listNames(typeNames(uses))}, ${listNames(costs)}.`;
}

function leadOf({ lack: { file }, failed, imports, uses }: Cause): string {
  const names = unique(imports.map(([{ name }]) => name));
  const importers = unique(imports.map(([, importer]) => importer)).length;
  const users = importers > 1 ? plural(importers, "file") : file.name;
  if (failed)
    return `${failed.note.message} ${failed.name} did not load, and is needed by ${users}.`;
  if (names.length === 0)
    return `${file.name} uses ${uses.length > 1 ? "types" : "a type"} that nothing declares.`;
  const what = `the import${names.length > 1 ? "s" : ""} ${listNames(names, 2)}`;
  const lead = file.origin === "server" ? "The server did not supply" : "Cannot find";
  return `${lead} ${what}, needed by ${users}.`;
}

function noteOn(cause: Cause): SchemaNote | undefined {
  const { lack, failed, imports, uses, served } = cause;
  const first = imports[0]?.[0];
  if (!first && uses.length === 0) {
    if (failed || !served[0]) return failed?.note;
    const message = `${lack.file.name} uses ${listNames(typeNames(served))} with no import of its own. The declaration that is loaded serves.`;
    return { level: "note", message, place: served[0].place };
  }
  const harmless =
    served.length > 0
      ? `Other files declare ${listNames(typeNames(served))}, and serve instead.`
      : "No type is missing, so calls work; options from there are left out.";
  const effects = [
    ...uses.map(({ from, kind, type, place }) => ({
      place,
      message: `${kind === "extension" ? "An extension" : from} ${COSTS[kind]} without ${type.replace(/^\./, "")}.`,
    })),
    ...imports.map(([{ name, place }, file]) => ({
      place,
      message: `${file.name} lacks ${name}.`,
    })),
  ];
  return {
    level: failed || uses.length > 0 ? "error" : "note",
    message: `${leadOf(cause)} ${uses.length > 0 ? costOf(uses) : harmless}`,
    fix: failed || uses.length === 0 ? undefined : (first?.fix ?? lack.fix),
    place: failed?.note.place ?? (first ?? uses[0])?.place,
    effects,
  };
}

/** Errors come first: files that did not load, and then the causes that cost the most. */
export function notesByCause({ notes, failed, lacks }: Problems, catalog: Catalog): SchemaNote[] {
  const causes = new Map<unknown, Cause>();
  function causeOf(lack: Lack, lost?: LostImport): Cause {
    const key = lost ? (lost.failed ?? `${lack.file.origin} ${dependencyOf(lost.name)}`) : lack;
    const cause = causes.get(key) ?? {
      lack,
      failed: lost?.failed,
      imports: [],
      uses: [],
      served: [],
    };
    causes.set(key, cause);
    return cause;
  }
  for (const lack of lacks) {
    for (const lost of lack.imports) causeOf(lack, lost).imports.push([lost, lack.file]);
    for (const use of lack.uses) {
      const cause = causeOf(lack, likeliestImport(use, lack.imports));
      // An `extend` block of an unseen type is left out, whatever else declares the type.
      const isServed = use.kind !== "extension" && catalog.resolve(use.type, use.scope, lack.file);
      (isServed ? cause.served : cause.uses).push(use);
    }
  }
  const weight = (cause: Cause): number => cause.uses.length + (cause.failed ? 2 ** 32 : 0);
  const caused = [...causes.values()].sort((a, b) => weight(b) - weight(a));
  const all = [
    ...notes.filter(({ level }) => level === "error"),
    ...caused.filter((cause) => cause.failed).flatMap((cause) => noteOn(cause) ?? []),
    ...failed.filter((file) => !causes.has(file)).map(({ note }) => note),
    ...caused.filter((cause) => !cause.failed).flatMap((cause) => noteOn(cause) ?? []),
    ...notes.filter(({ level }) => level === "note"),
  ];
  return all.sort((a, b) => Number(a.level === "note") - Number(b.level === "note"));
}
