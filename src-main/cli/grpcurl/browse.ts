import type { AnyDesc, DescField } from "@bufbuild/protobuf";
import { detailOf, WirecallError } from "../../core/errors.ts";
import { joinName, lastName, scopeOf } from "../../core/schema/catalog/names.ts";
import { partsOf } from "../../core/schema/parts.ts";
import { fullNameOf, type Schema } from "../../core/schema/schema.ts";
import type { GrpcurlCommand } from "../../core/workspace/commands/grpcurl.ts";
import { listNames } from "../commands/list.ts";
import { print } from "../output.ts";
import { safeLine } from "../safe-text.ts";
import { declarationText, isGroup } from "./format/declarations.ts";
import { formatOf } from "./request.ts";
import { atStage } from "./stage.ts";
import { messageTemplate } from "./template.ts";

type Declared = Exclude<AnyDesc, { kind: "file" }>;

const KINDS: Record<Declared["kind"], string> = {
  service: "a service",
  rpc: "a method",
  message: "a message",
  field: "a field",
  oneof: "a one-of",
  enum: "an enum",
  enum_value: "an enum value",
  extension: "an extension",
};

/** To a compiler, an enum's value stands beside its enum. */
function namesOf(desc: Declared): string[] {
  const name = fullNameOf(desc);
  return desc.kind === "enum_value" ? [name, joinName(scopeOf(scopeOf(name)), desc.name)] : [name];
}

/** grpcurl takes full names alone. Scripts use its failure to test whether a name exists. */
async function findExactly(schema: Schema, symbol: string): Promise<Declared> {
  const found = await schema.find(symbol).catch((error: unknown) => {
    if (detailOf(error, "not-found")?.isUnknown) return undefined;
    throw error;
  });
  if (found && found.kind !== "file" && namesOf(found).includes(symbol)) return found;
  const fix = found && found.kind !== "file" ? `Did you mean ${fullNameOf(found)}?` : undefined;
  throw new WirecallError("not-found", `Symbol not found: ${symbol}`, { fix });
}

/** The map field whose entries have the type of that name. */
async function mapFieldOf(schema: Schema, symbol: string): Promise<DescField | undefined> {
  if (!lastName(symbol).endsWith("Entry")) return undefined;
  const parent = await findExactly(schema, scopeOf(symbol)).catch(() => undefined);
  const fields = parent?.kind === "message" ? parent.fields : [];
  return fields.find(
    ({ fieldKind, proto }) => fieldKind === "map" && proto.typeName === `.${symbol}`,
  );
}

/** What a symbol is, and the declaration that stands for it. */
async function resolve(schema: Schema, symbol: string): Promise<[kind: string, desc: Declared]> {
  const map = await mapFieldOf(schema, symbol);
  if (map) return ["the entry type for a map field", map];
  const desc = await findExactly(schema, symbol);
  if (desc.kind === "field" || desc.kind === "extension")
    return [isGroup(desc) ? "a group field" : KINDS[desc.kind], desc];
  const group =
    desc.kind === "message" &&
    desc.parent?.fields.find((field) => isGroup(field) && field.message === desc);
  return group ? ["the type of a group field", group] : [KINDS[desc.kind], desc];
}

/** Each of these returns the symbols whose files -protoset-out and -proto-out-dir write. */
export async function list(schema: Schema, { symbol }: GrpcurlCommand): Promise<string[]> {
  const exact =
    symbol === undefined ? Promise.resolve() : findExactly(schema, symbol.replace(/^\./, ""));
  const names = await exact
    .then(() => listNames(schema, symbol))
    .catch((error: unknown) => {
      const what = symbol === undefined ? "services" : `methods for service "${symbol}"`;
      throw atStage(error, `Failed to list ${what}`);
    });
  const none = symbol === undefined ? "(No services)" : "(No methods)";
  await print(names.length > 0 ? names.map(safeLine).join("\n") : none);
  return symbol === undefined ? names : [symbol];
}

/** `describe` keeps the server's order, where `list` sorts. */
async function inListedOrder(schema: Schema): Promise<string[]> {
  const [all, listed] = [await schema.serviceNames(), partsOf(schema).server?.services];
  return Array.isArray(listed) ? [...new Set([...listed, ...all])] : all;
}

export async function describe(schema: Schema, command: GrpcurlCommand): Promise<string[]> {
  const { symbol, template } = command;
  const symbols = symbol === undefined ? await inListedOrder(schema) : [symbol.replace(/^\./, "")];
  if (symbols.length === 0) await print("Server returned an empty list of exposed services");
  for (const each of symbols) {
    const [kind, desc] = await resolve(schema, each).catch((error: unknown) => {
      throw atStage(error, `Failed to resolve symbol "${each}"`);
    });
    const name = desc.kind === "enum_value" ? fullNameOf(desc) : each;
    await print(`${safeLine(name)} is ${kind}:\n${declarationText(desc, schema.registry)}`);
    if (template && desc.kind === "message")
      await print(`\nMessage template:\n${await messageTemplate(desc, schema, formatOf(command))}`);
  }
  return symbols;
}
