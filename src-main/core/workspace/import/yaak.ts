import type { RequestSettings } from "../../settings.ts";
import type { Data } from "../files/yaml-nodes.ts";
import { authOf } from "./auth.ts";
import { type Collection, type ImportedFolder, newCollection, open, skip } from "./collection.ts";
import { type Fields, text } from "./fields.ts";
import { records, sortedBy } from "./foreign.ts";
import { bodyOf, descriptionOf, metadataOf, plaintextUnlessSaid, variablesOf } from "./parts.ts";

/** What identifies and orders an object, and the settings that Yaak applies to HTTP alone. */
const HOUSEKEEPING = [
  ...[
    "model",
    "type",
    "id",
    "workspaceId",
    "folderId",
    "createdAt",
    "updatedAt",
    "sortPriority",
    "name",
  ],
  ...["public", "encryptionKeyChallenge", "settingFollowRedirects", "settingRequestTimeout"],
  ...["settingSendCookies", "settingStoreCookies"],
];

/** The objects of an export, as a synced folder holds them: one list, told apart by `model`. */
export function yaakObjects(resources: Data): Data[] {
  return Object.entries(resources).flatMap(([list, items]) => {
    const model = list.replace(/s$/, "").replace(/[A-Z]/g, "_$&").toLowerCase();
    return records(items).map((item) => ({ model, ...item }));
  });
}

/** A workspace has a plain value. A folder or request has one that counts only when it is enabled. */
function settingOf<T>(
  item: Fields,
  key: string,
  read: (owner: Fields, key: string) => T,
): T | undefined {
  const own = item.child(key);
  if (!own.has("value")) return read(item, key);
  const value = read(own, "value");
  return own.flag("enabled") ? value : undefined;
}

function settingsOf(collection: Collection, name: string, item: Fields): RequestSettings {
  const verifies = settingOf(item, "settingValidateCertificates", (owner, key) => owner.flag(key));
  const isUsual = verifies === undefined || (verifies && item.data.model === "workspace");
  return {
    auth: authOf(collection, name, item.text("authenticationType"), item.child("authentication")),
    metadata: [...metadataOf(item, "headers"), ...metadataOf(item, "metadata")],
    tls: isUsual ? undefined : { insecure: !verifies },
    maxMessageBytes:
      settingOf(item, "settingRequestMessageSize", (owner, key) => owner.amount(key)) || undefined,
  };
}

export function readYaak(unsorted: Data[], fallbackName: string): Collection {
  const objects = sortedBy(unsorted, (item) => item.sortPriority);
  const workspaces = objects.filter((item) => item.model === "workspace");
  const only = workspaces.length === 1 ? workspaces[0] : undefined;
  const collection = newCollection("Yaak", text(only?.name) || fallbackName);
  const groups = [...workspaces, ...objects.filter((item) => item.model === "folder")];
  const folders = new Map<unknown, ImportedFolder>(
    groups.map((group) => [
      group.id,
      group === only ? collection : { name: text(group.name), items: [] },
    ]),
  );

  for (const data of objects) {
    const name = text(data.name) || text(data.method) || text(data.id);
    const own = folders.get(data.id);
    if (!own && data.model !== "grpc_request" && data.model !== "environment") {
      const model = text(data.model);
      skip(collection, name, model.endsWith("request") ? "not a gRPC request" : `a ${model}`);
      continue;
    }
    const item = open(collection, name, data).pass(...HOUSEKEEPING);
    const parent =
      folders.get(data.folderId ?? data.parentId) ?? folders.get(data.workspaceId) ?? collection;
    const variables = variablesOf(item, "variables", (what) => skip(collection, name, what));
    if (own) {
      Object.assign(own, {
        description: descriptionOf(item),
        defaults: settingsOf(collection, name, item),
      });
      // Early versions kept the base variables in the workspace itself.
      if (variables.length > 0) (own.base ??= []).push(...variables);
      if (own !== collection) parent.items.push(own);
    } else if (data.model === "environment") {
      const [level, color] = [
        item.pass("parentId", "environmentId").text("parentModel"),
        item.text("color"),
      ];
      const isBase = item.flag("base") ?? (level === "" && data.environmentId === null);
      if (level === "folder") {
        const folder = folders.get(data.parentId);
        if (folder) folder.variables = variables;
        else skip(collection, name, "the variables of a folder that is not there");
      } else if (isBase || level === "workspace") (parent.base ??= []).push(...variables);
      else (parent.environments ??= []).push({ name, color, variables });
    } else {
      const [service, method] = [item.text("service").trim(), item.text("method").trim()];
      const [settings, target] = [
        settingsOf(collection, name, item),
        plaintextUnlessSaid(item.text("url")),
      ];
      parent.items.push({
        name,
        request: {
          description: descriptionOf(item),
          method: service && method ? `${service}/${method}` : undefined,
          ...settings,
          address: target.address,
          tls: { ...settings.tls, ...target.tls },
          body: bodyOf([item.text("message")]),
        },
      });
      skip(collection, "Schemas", "Yaak exports no .proto paths, so the requests use reflection");
    }
  }
  return collection;
}
