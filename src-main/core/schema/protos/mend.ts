// Edits the copy of a file so that protoc takes the rest of it. No edit changes what a field that
// loads has on the wire.
import { placeAt } from "../../text.ts";
import { builtinLayer } from "../catalog/builtin.ts";
import { candidateNames, lastName } from "../catalog/names.ts";
import type { Complaint } from "./complaints.ts";
import type { Import, Source } from "./graph.ts";
import { type OptionUse, outlineOf, type TypeUse } from "./outline.ts";
import type { Edit, Span } from "./source-text.ts";

/** What a file can see through its imports, and through the public imports of those. */
export interface View {
  sources: Set<Source>;
  builtins: Set<string>;
  /** The statements that bring nothing, each with the file that it stands in. */
  lost: [Source, Import][];
}

export type IsLost = (statement: Import) => boolean;

/** What protoc has complained of in one file, and is done without. */
export interface Concessions {
  /** Whether it uses a name that it cannot see, although no import is lost. */
  undeclared: boolean;
  options: Map<OptionUse, Complaint>;
  /** By where the enum's body starts. */
  enums: Map<number, Complaint>;
}

const UNDECLARED = /^"[\w.]+" (is not defined|is resolved to|seems to be defined in)/;
const VALUE_CLASH = /^Enum name \w+ has the same name as/;
const UNKNOWN_OPTION = /^Option "([^"]+)" unknown/;
const ALLOW_CLASH = " option deprecated_legacy_json_field_conflicts = true;";

export function viewOf(source: Source, isLost: IsLost): View {
  const view: View = { sources: new Set([source]), builtins: new Set(), lost: [] };
  for (const each of view.sources) {
    for (const statement of each.imports) {
      const { target, name, spelling, modifier } = statement;
      if (each !== source && modifier !== "public") continue;
      if (!target || isLost(statement)) view.lost.push([each, statement]);
      else if (target === "builtin") view.builtins.add(spelling ?? name);
      else view.sources.add(target);
    }
  }
  return view;
}

function sees(view: View, kind: "types" | "extensions", name: string, scope: string): boolean {
  const outlines = [...view.sources].map(outlineOf);
  return candidateNames(name, scope).some(
    (full) =>
      outlines.some((outline) => outline[kind].has(full)) ||
      builtinLayer()
        .declarations(full)
        .some(({ file }) => view.builtins.has(file.name)),
  );
}

export function unseenTypes(source: Source, view: View): TypeUse[] {
  return outlineOf(source).uses.filter(({ type, scope }) => !sees(view, "types", type, scope));
}

export function unseenOptions(source: Source, view: View): OptionUse[] {
  return outlineOf(source).options.filter(({ extensions, scope }) =>
    extensions.some((name) => !sees(view, "extensions", name, scope)),
  );
}

/** An item of a list takes one comma with it, and the last to go takes the brackets. */
export function optionEdits(dropped: Set<OptionUse>): Edit[] {
  return [...dropped].map((option) => {
    const { list, start, end } = option;
    if (!list) return { start, end };
    const firstKept = list.find((each) => !dropped.has(each));
    if (!firstKept) return { start, end: option === list.at(-1) ? end : end - 1 };
    return firstKept.start < start ? { start, end: end - 1 } : { start: start + 1, end };
  });
}

export function enumEdits({ enums }: Concessions): Edit[] {
  return [...enums.keys()].map((start) => ({ start, end: start, text: ALLOW_CLASH }));
}

/** The options on a complaint's line that it can mean. A standard one that protoc knows is never dropped. */
function blamedOptions(onLine: OptionUse[], message: string): OptionUse[] {
  const unknown = UNKNOWN_OPTION.exec(message)?.[1];
  if (unknown) {
    return onLine.filter(({ name }) => name.startsWith(unknown) && !/^features\.\w/.test(name));
  }
  const custom = /\boption\b/i.test(message) ? onLine.filter((each) => each.extensions[0]) : [];
  const named = custom.filter((each) => message.includes(lastName(each.extensions[0] ?? "")));
  return named.length > 0 ? named : custom;
}

/** Adds what the complaints call for. False if there is nothing new to try. */
export function concede(source: Source, complaints: Complaint[], made: Concessions): boolean {
  const count = (): number => Number(made.undeclared) + made.options.size + made.enums.size;
  const before = count();
  const { options, enums } = outlineOf(source);
  const lineEnds = [...`${source.text}\n`.matchAll(/\n/g)].map(({ index }) => index);
  for (const complaint of complaints) {
    const { message, line = 0 } = complaint;
    const isOnLine = ({ start, end }: Span): boolean =>
      start <= (lineEnds[line - 1] ?? -1) && end > (lineEnds[line - 2] ?? -1);
    if (UNDECLARED.test(message)) made.undeclared = true;
    else if (VALUE_CLASH.test(message)) {
      for (const { start } of enums.filter(isOnLine)) made.enums.set(start, complaint);
    } else {
      for (const option of blamedOptions(options.filter(isOnLine), message)) {
        made.options.set(option, { ...complaint, ...placeAt(source.text, option.start) });
      }
    }
  }
  return count() > before;
}
