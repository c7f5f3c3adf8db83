import { hostOf, matchHost } from "../../core/codec/captured/hosts.ts";
import { loadSchema } from "../../core/schema/load.ts";
import type { Schema } from "../../core/schema/schema.ts";
import type { SchemaSettings } from "../../core/settings.ts";
import type { EngineContext } from "../context.ts";
import type { TabRequest } from "../request.ts";

/** Where the decoder's schema may come from, the strongest first. */
export interface SchemaChoice {
  /** Files that the user chose for the decoder. */
  files?: SchemaSettings;
  /** Picks a row of the workspace's decoder table. */
  host?: string;
  /** The request in front, whose schema is the loaded one. */
  request?: TabRequest;
}

export interface ChosenSchema {
  schema: Schema;
  /** The files behind it, for a request that is to use the same. */
  files?: SchemaSettings;
}

async function listedFiles(
  context: EngineContext,
  { host, request }: SchemaChoice,
): Promise<SchemaSettings | undefined> {
  const root = request?.origin?.workspace;
  if (root === undefined) return undefined;
  const { decoderSchema } = await import("../../core/workspace/decoder-table.ts");
  const { scopeOf } = await import("../workspace/resolve.ts");
  const scope = { ...scopeOf(context, request?.origin), root };
  return decoderSchema(scope, (patterns) => matchHost(patterns, hostOf({ host })));
}

/** The host of a capture is never called. With no source at all, the built-in types are left. */
export async function chooseSchema(
  context: EngineContext,
  choice: SchemaChoice,
  signal: AbortSignal,
): Promise<ChosenSchema> {
  const files = choice.files ?? (await listedFiles(context, choice));
  const client = files
    ? (await context.pool()).client({ schema: files })
    : choice.request && (await context.client(choice.request, { purpose: "schema", signal }));
  if (client === undefined) return { schema: await loadSchema() };
  const { protos, protosets, importPaths } = client.settings.schema ?? {};
  const hasFiles = Boolean(protos?.length || protosets?.length);
  return {
    schema: await client.schema({ signal }),
    files: hasFiles ? { protos, protosets, importPaths } : undefined,
  };
}
