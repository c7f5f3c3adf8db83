// Takes a collection from its client's terms to Wirecall's, in place. The steps build on one another.
import { existsSync } from "node:fs";
import { mapPaths, relativePath } from "../paths.ts";
import { foldEnvironments } from "./by-environment.ts";
import { attachCertificates } from "./certificates.ts";
import { allSettings, allVariables, type Collection, EMBEDDED, itemsOf } from "./collection.ts";
import { skip } from "./collection.ts";
import { changeTexts, createNamer, liftFolderScopes, listUndefined } from "./scopes.ts";
import { placeRequestVariables } from "./scopes.ts";
import { extractSecrets } from "./secrets.ts";
import { translateTemplates, variableName } from "./templates.ts";

/** The workspace that a collection is adapted to. */
export interface Target {
  root: string;
  /** The names of its own variables. */
  variables: string[];
  /** Where a file that came inside the export goes. */
  placeOf(embedded: string): string;
}

function translateAll(collection: Collection): void {
  const translator = (item: string) => (text: string) =>
    translateTemplates(text, collection.source, (template) =>
      skip(collection, item, `the template ${template}, kept as text`),
    );
  for (const [item, settings] of allSettings(collection)) {
    // A path is no template, and importers share the parts of their settings.
    const { schema, ...rest } = structuredClone(settings);
    changeTexts(rest, translator(item));
    Object.assign(settings, rest, schema && { schema });
  }
  for (const variable of allVariables(collection)) {
    variable.name = variableName(variable.name);
    variable.value = translator(variable.name)(variable.value);
  }
  for (const item of itemsOf(collection))
    if ("items" in item) changeTexts(item.certificates ?? [], translator(item.name));
}

function placePaths(collection: Collection, target: Target): void {
  for (const [, settings] of allSettings(collection)) {
    const placed = mapPaths(settings, (path) => {
      if (path.startsWith(EMBEDDED)) return target.placeOf(path.slice(EMBEDDED.length));
      if (path.startsWith("{{")) return path;
      const relative = relativePath(target.root, path);
      if (!existsSync(path))
        collection.notes.add(`${relative}: requests name it, and it is not there`);
      return relative;
    });
    Object.assign(settings, placed);
  }
}

export function adapt(collection: Collection, target: Target): void {
  translateAll(collection);
  const nameFor = createNamer(collection, target.variables);
  liftFolderScopes(collection, nameFor);
  attachCertificates(collection);
  placePaths(collection, target);
  foldEnvironments(collection, nameFor);
  extractSecrets(collection, nameFor);
  placeRequestVariables(collection);
  listUndefined(collection);
}
