import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { placeAt } from "../../text.ts";
import { builtinSet } from "../catalog/builtin.ts";
import type { Reference } from "../catalog/file.ts";
import type { Outcome } from "./batch.ts";
import { closureOf } from "./closure.ts";
import type { Complaint } from "./complaints.ts";
import type { Import, Source } from "./graph.ts";
import {
  concede,
  type Concessions,
  enumEdits,
  optionEdits,
  unseenOptions,
  unseenTypes,
  viewOf,
} from "./mend.ts";
import type { TypeUse } from "./outline.ts";
import { applyEdits, importEdits } from "./source-text.ts";
import { standInEdits, withoutStandIns } from "./stand-ins.ts";

/** Copies of some files and their imports, in a folder where protoc runs. */
export class Stage {
  readonly sources: Map<string, Source>;
  /** Files that protoc does not take. Their importers do without them. */
  readonly failed: Map<Source, Complaint> = new Map();
  /** Imports that would bring a second declaration of a name. */
  private readonly cut = new Map<Import, Complaint>();
  private readonly concessions = new Map<Source, Concessions>();
  private readonly staged = new Map<Source, { text: string; unseen: TypeUse[] }>();
  private readonly stale: Set<Source>;
  private readonly folder: string;

  constructor(inputs: Source[], folder: string) {
    this.stale = closureOf(inputs);
    this.sources = new Map([...this.stale].map((source) => [source.name, source]));
    this.folder = folder;
  }

  /** Brings the copies up to date. */
  async write(): Promise<void> {
    if (this.staged.size === 0) await writeFile(join(this.folder, "builtin"), builtinSet());
    for (const source of this.stale) {
      const [before, now] = [this.staged.get(source), this.mended(source)];
      this.staged.set(source, now);
      if (before?.text === now.text) continue;
      const path = join(this.folder, "src", source.name);
      await mkdir(dirname(path), { recursive: true });
      await writeFile(path, now.text);
    }
    this.stale.clear();
  }

  /** True if the file is worth another try. */
  mend(source: Source, complaints: Complaint[]): boolean {
    const made = this.concessionsOf(source);
    this.concessions.set(source, made);
    this.stale.add(source);
    return concede(source, complaints, made);
  }

  fail(source: Source, complaint: Complaint): void {
    this.failed.set(source, complaint);
    this.touchViewers(source);
  }

  /** Keeps two files that declare one name from meeting under `input`. False if they do not. */
  separate(input: Source, [later, earlier]: [Source, Source], complaint: Complaint): boolean {
    const reaches = (from: unknown, to: Source): boolean =>
      typeof from === "object" && closureOf([from as Source], this.isLost).has(to);
    const meeting = [...closureOf([input], this.isLost)].findLast(
      (each) => reaches(each, later) && reaches(each, earlier),
    );
    if (!meeting || meeting === later) return false;
    for (const statement of meeting.imports) {
      if (reaches(statement.target, later)) this.cut.set(statement, complaint);
    }
    this.touchViewers(meeting);
    return true;
  }

  /** A compiled file's descriptor, with the names of its missing types as they were written. */
  restore(source: Source, bytes: Uint8Array): Uint8Array {
    const unseen = this.staged.get(source)?.unseen ?? [];
    if (unseen.length === 0) return bytes;
    const imports = source.imports.flatMap((statement) => {
      const { name, target } = statement;
      return !target ? name : this.isLost(statement) ? (target as Source).name : [];
    });
    return withoutStandIns(bytes, unseen, imports);
  }

  outcomeOf(source: Source): Outcome {
    const failure = this.failed.get(source);
    if (failure) return { failure };
    const { options, enums } = this.concessionsOf(source);
    const uses = this.staged.get(source)?.unseen.map(({ type, from, scope, kind, start }) => ({
      ...({ type, from, kind: kind === "extend" ? "extension" : kind } satisfies Reference),
      ...placeAt(source.text, start),
      scope,
    }));
    return {
      uses,
      options: [...options.values()],
      enums: [...enums.values()],
      clashes: source.imports.flatMap((statement) => {
        const complaint = this.cut.get(statement);
        return complaint ? { ...complaint, ...placeAt(source.text, statement.start) } : [];
      }),
    };
  }

  private readonly isLost = (statement: Import): boolean =>
    this.cut.has(statement) || this.failed.has(statement.target as Source);

  private concessionsOf(source: Source): Concessions {
    return (
      this.concessions.get(source) ?? { undeclared: false, options: new Map(), enums: new Map() }
    );
  }

  private touchViewers(source: Source): void {
    for (const each of this.sources.values()) {
      if (viewOf(each, () => false).sources.has(source)) this.stale.add(each);
    }
  }

  private mended(source: Source): { text: string; unseen: TypeUse[] } {
    const made = this.concessionsOf(source);
    const view = viewOf(source, this.isLost);
    const isShort = view.lost.length > 0 || made.undeclared;
    const unseen = isShort ? unseenTypes(source, view) : [];
    const options = view.lost.length > 0 ? unseenOptions(source, view) : [];
    const text = applyEdits(source.text, [
      ...importEdits(source.imports, (statement) => {
        const { name, spelling, target } = statement;
        if (target === "builtin") return spelling ?? name;
        return this.isLost(statement) ? undefined : target?.name;
      }),
      ...(unseen.length > 0 ? standInEdits(unseen, source.name, source.text.length) : []),
      ...optionEdits(new Set([...options, ...made.options.keys()])),
      ...enumEdits(made),
    ]);
    return { text, unseen };
  }
}
