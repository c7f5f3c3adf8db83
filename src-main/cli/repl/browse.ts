// show, package, service and desc.
import { type DescField, type DescMessage, ScalarType } from "@bufbuild/protobuf";
import { WirecallError } from "../../core/errors.ts";
import { printProto } from "../../core/schema/print/proto.ts";
import type { Schema } from "../../core/schema/schema.ts";
import { nearestNames } from "../../core/suggest.ts";
import { print, write } from "../output.ts";
import { paintProto } from "../proto-colour.ts";
import { isSelected, packageOf, type Selection } from "../selection.ts";
import { inSchema, narrowSelection, type Session } from "./session.ts";
import { formatTable } from "./table.ts";

const MOST_MESSAGES = 100_000;

/** A name without the selected package. */
export function shorten(name: string, selection: Selection): string {
  const prefix = `${selection.package}.`;
  return selection.package && name.startsWith(prefix) ? name.slice(prefix.length) : name;
}

export async function packageNames(schema: Schema): Promise<string[]> {
  return [...new Set((await schema.serviceNames()).map(packageOf))].sort();
}

/** The messages of the selected package, or of every package that has a service. */
export async function messageNames(schema: Schema, selection: Selection): Promise<string[]> {
  const packages =
    selection.package === undefined ? await packageNames(schema) : [selection.package];
  const found = await schema.search("", { kinds: ["message"], limit: MOST_MESSAGES });
  const isIn = (name: string, package_: string): boolean =>
    package_ === "" ? /^[A-Z]/.test(name) : name.startsWith(`${package_}.`);
  return found
    .filter(({ name }) => packages.some((package_) => isIn(name, package_)))
    .map(({ name }) => shorten(name, selection))
    .sort();
}

async function methodRows(schema: Schema, within: Selection): Promise<string[][]> {
  const rows: string[][] = [];
  for (const { name, problem } of await schema.services()) {
    if (!isSelected(name, within)) continue;
    if (problem) rows.push([shorten(name, within), `(${problem.message})`]);
    const methods = problem ? [] : (await schema.service(name)).methods;
    const typeOf = (type: DescMessage, streams: boolean): string =>
      `${streams ? "stream " : ""}${shorten(type.typeName, { package: packageOf(name) })}`;
    for (const { name: method, input, output, proto } of methods) {
      const types = [typeOf(input, proto.clientStreaming), typeOf(output, proto.serverStreaming)];
      rows.push([method === methods[0]?.name ? shorten(name, within) : "", method, ...types]);
    }
  }
  return rows;
}

const METHOD_COLUMNS = ["SERVICE", "RPC", "REQUEST TYPE", "RESPONSE TYPE"];

type Table = (schema: Schema, selection: Selection) => Promise<string>;

export const SCHEMA_TABLES: Record<string, Table> = {
  package: async (schema) =>
    formatTable(
      ["PACKAGE"],
      (await packageNames(schema)).map((name) => [name]),
    ),
  service: async (schema, selection) =>
    formatTable(METHOD_COLUMNS, await methodRows(schema, { package: selection.package })),
  rpc: async (schema, selection) =>
    formatTable(METHOD_COLUMNS, await methodRows(schema, selection)),
  message: async (schema, selection) =>
    formatTable(
      ["MESSAGE"],
      (await messageNames(schema, selection)).map((name) => [name]),
    ),
};

export function selectPackage(session: Session, name: string): Promise<void> {
  return inSchema(session, async (schema) => {
    const names = await packageNames(schema);
    if (!names.includes(name)) {
      const [near] = nearestNames(name, names);
      const fix = near ? `Did you mean ${near}?` : '"show package" lists them.';
      throw new WirecallError("not-found", `There is no package ${name} with a service.`, { fix });
    }
    session.selection = { package: name };
    await narrowSelection(session, schema);
  });
}

export function selectService(session: Session, name: string): Promise<void> {
  return inSchema(session, async (schema) => {
    const inPackage = `${session.selection.package}.${name}`;
    const isInPackage = (await schema.serviceNames()).includes(inPackage);
    const { typeName } = await schema.service(isInPackage ? inPackage : name);
    session.selection = { package: packageOf(typeName), service: typeName };
  });
}

function typeText(field: DescField): string {
  const named = field.message ?? field.enum;
  const kind = field.message ? "MESSAGE" : field.enum ? "ENUM" : ScalarType[field.scalar ?? 0];
  const item = named ? `TYPE_${kind} (${named.name})` : `TYPE_${kind}`;
  if (field.fieldKind === "map") return `map<TYPE_${ScalarType[field.mapKey]}, ${item}>`;
  return field.fieldKind === "list" ? `repeated ${item}` : item;
}

/** A message as a table of its fields, and anything else as .proto text. */
export function describeSymbol(session: Session, name: string): Promise<void> {
  return inSchema(session, async (schema) => {
    const { package: package_, service } = session.selection;
    const method =
      service && schema.registry.getService(service)?.methods.find((each) => each.name === name);
    const found =
      schema.registry.get(`${package_}.${name}`) ?? (method || (await schema.find(name)));
    if (found.kind !== "message") return write(`${paintProto(printProto(found, schema))}\n`);
    const rows = found.fields.map((field) => [
      field.oneof ? `${field.name} (oneof ${field.oneof.name})` : field.name,
      typeText(field),
    ]);
    await print(formatTable(["FIELD", "TYPE"], rows));
  });
}
