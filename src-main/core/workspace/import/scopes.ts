// Wirecall's variables belong to an environment or a folder, and the folder's win. This file gives
// the other scopes of other clients that form, with the same values in the same places.
import { applyEdits } from "../../codec/body/syntax/edit.ts";
import { isData } from "../files/yaml-nodes.ts";
import { findVariables } from "../variables/template.ts";
import { allSettings, allVariables, type Collection, itemsOf, settingsOf } from "./collection.ts";
import { type ImportedFolder, type ImportedVariable, skip, walk } from "./collection.ts";
import { variableName } from "./templates.ts";

/** Gives a name that no variable has yet. */
export type Namer = (...words: string[]) => string;

export function createNamer(collection: Collection, inWorkspace: string[]): Namer {
  const taken = new Set([...inWorkspace, ...allVariables(collection).map(({ name }) => name)]);
  for (const name of usedNames(allSettings(collection))) taken.add(name);
  return (...words) => {
    const parts =
      words
        .join(" ")
        .toLowerCase()
        .match(/[\p{L}\p{N}]+/gu) ?? [];
    const stem = variableName(parts.join("_"));
    let name = stem;
    for (let count = 2; taken.has(name); count++) name = `${stem}_${count}`;
    taken.add(name);
    return name;
  };
}

/** Changes every text in a value, in place. A description is no template. */
export function changeTexts(value: object, change: (text: string) => string): void {
  const entries = value as Record<string, unknown>;
  for (const [key, item] of Object.entries(entries)) {
    if (typeof item === "string" && key !== "description") entries[key] = change(item);
    else if (isData(item) || Array.isArray(item)) changeTexts(item, change);
  }
}

/** The variables that the texts of a value name, in computed values too. */
export function usedNames(value: object): Set<string> {
  const names = new Set<string>();
  changeTexts(value, (text) => {
    for (const { name, expression } of findVariables(text))
      names.add(expression === undefined ? name : (/vars\['(.*?)'\]/.exec(expression)?.[1] ?? "$"));
    return text;
  });
  return names;
}

export function substitute(text: string, valueOf: (name: string) => string | undefined): string {
  const edits = findVariables(text).flatMap(({ name, start, end }) => {
    const value = valueOf(name);
    return value === undefined ? [] : { start, end, text: value };
  });
  return applyEdits(text, edits);
}

const last = (variables: ImportedVariable[], name: string): ImportedVariable | undefined =>
  variables.findLast((variable) => variable.name === name);

/** A short text with the values of these variables, of which the later win. */
export function fill(text: string, variables: ImportedVariable[]): string {
  let filled = text;
  for (let depth = 0; depth < 8 && filled.length < 2048; depth++)
    filled = substitute(filled, (name) => last(variables, name)?.value);
  return filled;
}

/** The later win. One that names itself builds on the earlier value, as in Insomnia. */
export function overlay(...scopes: ImportedVariable[][]): ImportedVariable[] {
  const result = new Map<string, ImportedVariable>();
  for (const variable of scopes.flat()) {
    const earlier = result.get(variable.name);
    const value = substitute(variable.value, (name) =>
      name === variable.name ? earlier?.value : undefined,
    );
    const secret =
      value === variable.value ? variable.secret : (earlier?.secret ?? variable.secret);
    result.set(variable.name, { ...variable, value, secret });
  }
  return [...result.values()];
}

/**
 * A folder's base variable that some environment overrides gets a name of its own in the
 * environments, which the folder points to. So one folder's `host` never serves another's.
 */
function liftEnvironments(collection: Collection, folder: ImportedFolder, nameFor: Namer): void {
  const { base = [], environments: own } = folder;
  const sources = own ?? collection.environments;
  const targets = own?.map(({ name, color }) => {
    return { name: `${folder.name} ${name}`, color, variables: [] as ImportedVariable[] };
  });
  const kept: ImportedVariable[] = [];
  for (const { name } of overlay(base, ...(own ?? []).map((one) => one.variables))) {
    const fallback = last(base, name);
    if (fallback && !sources.some((one) => last(one.variables, name))) {
      kept.push(fallback);
      continue;
    }
    const alias = nameFor(folder.name, name);
    kept.push({ name, value: `{{${alias}}}` });
    if (fallback) collection.base.push({ ...fallback, name: alias });
    sources.forEach(({ variables }, at) => {
      const value = last(variables, name) && last(overlay(base, variables), name);
      if (value) (targets ?? sources)[at]?.variables.push({ ...value, name: alias });
    });
  }
  collection.environments.push(...(targets ?? []));
  Object.assign(folder, { base: undefined, environments: undefined });
  folder.variables = [...kept, ...(folder.variables ?? [])];
}

export function liftFolderScopes(collection: Collection, nameFor: Namer): void {
  for (const item of itemsOf(collection).slice(1))
    if ("items" in item && (item.base ?? item.environments))
      liftEnvironments(collection, item, nameFor);
}

/** A request's own variables are written into it. If what it inherits uses one, it gets a folder. */
export function placeRequestVariables(collection: Collection): void {
  for (const [item, above] of [...walk(collection)]) {
    const { variables = [] } = item;
    if ("items" in item || variables.length === 0) continue;
    item.variables = undefined;
    const inherited = above.map((folder) => [folder.defaults, folder.variables]);
    const shared = usedNames([inherited, collection.base, collection.environments, variables]);
    const siblings = above.at(-1)?.items ?? [];
    if (variables.some(({ name }) => shared.has(name)))
      siblings[siblings.indexOf(item)] = { name: item.name, variables, items: [item] };
    else
      changeTexts(item.request, (text) => substitute(text, (name) => last(variables, name)?.value));
  }
}

/** Lists the variables that came from a script, or from data that the client keeps elsewhere. */
export function listUndefined(collection: Collection): void {
  const variables = allVariables(collection);
  const defined = new Set(variables.map(({ name }) => name));
  for (const name of usedNames([itemsOf(collection).map(settingsOf), variables]))
    if (!name.startsWith("$") && !defined.has(name))
      skip(
        collection,
        `{{${name}}}`,
        "its value, which is not in the files; set it in the environment",
      );
  for (const { name, variables: own = [] } of itemsOf(collection))
    for (const variable of own.filter((one) => usedNames([one.value]).has(one.name)))
      skip(collection, name, `the outer value that its {{${variable.name}}} builds on`);
}
