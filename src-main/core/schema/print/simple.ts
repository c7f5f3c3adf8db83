// The declarations that hold no types: enums, services, and reserved and extension ranges.
import {
  type DescriptorProto,
  type EnumDescriptorProto,
  type EnumValueDescriptorProto,
  type MethodDescriptorProto,
  type ServiceDescriptorProto,
  SymbolVisibility,
} from "@bufbuild/protobuf/wkt";
import { isIdentifier, joinName } from "../catalog/names.ts";
import { locationAt } from "../comments.ts";
import type { PrintContext } from "./context.ts";
import { block, commented, inSourceOrder, type Piece, quote, withOptions } from "./layout.ts";
import { optionTexts } from "./options.ts";

/** Where a declaration stands: the full name of what holds it, and its own source path. */
export interface Site {
  scope: string;
  path: number[];
  context: PrintContext;
}

const MAX_FIELD = 2 ** 29 - 1;
const MAX_ENUM = 2 ** 31 - 1;

export function inside(site: Site, name: string, ...steps: number[]): Site {
  return { ...site, scope: joinName(site.scope, name), path: [...site.path, ...steps] };
}

export function keyword(word: string, { visibility }: { visibility: SymbolVisibility }): string {
  if (visibility === SymbolVisibility.VISIBILITY_LOCAL) return `local ${word}`;
  return visibility === SymbolVisibility.VISIBILITY_EXPORT ? `export ${word}` : word;
}

export const byNumber = (a: { number: number }, b: { number: number }): number =>
  a.number - b.number;

function rangeText(first: number, last: number, max: number): string {
  return first === last ? `${first}` : `${first} to ${last === max ? "max" : last}`;
}

export function reservedPieces(
  holder: DescriptorProto | EnumDescriptorProto,
  { path, context }: Site,
): Piece[] {
  const isEnum = "value" in holder;
  const ranges = holder.reservedRange.map(({ start, end }) =>
    isEnum ? rangeText(start, end, MAX_ENUM) : rangeText(start, end - 1, MAX_FIELD),
  );
  const bare = context.file.proto.syntax === "editions";
  const names = holder.reservedName.map((name) =>
    bare && isIdentifier(name) ? name : quote(name),
  );
  return [ranges, names].flatMap((items, index) => {
    const at = [...path, (isEnum ? 4 : 9) + index];
    return items.length > 0 ? commented(`reserved ${items.join(", ")};`, at, context) : [];
  });
}

export function extensionRangePieces(message: DescriptorProto, site: Site): Piece[] {
  const { scope, path, context } = site;
  return message.extensionRange.map(({ start, end, options }, index) => {
    const head = `extensions ${rangeText(start, end - 1, MAX_FIELD)}`;
    const text = `${withOptions(head, optionTexts(options, joinName(scope, message.name), context))};`;
    const location = locationAt(context.file, [...path, 5, index]);
    return { ...(index === 0 ? commented(text, [...path, 5], context) : { text }), location };
  });
}

export function valuePiece(value: EnumValueDescriptorProto, { scope, path, context }: Site): Piece {
  const options = optionTexts(value.options, scope, context);
  return commented(`${withOptions(`${value.name} = ${value.number}`, options)};`, path, context);
}

export function enumPiece(proto: EnumDescriptorProto, site: Site): Piece {
  const { scope, path, context } = site;
  const values = proto.value.map((value, index) =>
    valuePiece(value, inside(site, proto.name, 2, index)),
  );
  const members = inSourceOrder([...values, ...reservedPieces(proto, site)]);
  const options = optionTexts(proto.options, scope, context);
  const head = `${keyword("enum", proto)} ${proto.name}`;
  return commented(block(head, options, members), path, context);
}

export function methodPiece(method: MethodDescriptorProto, { scope, path, context }: Site): Piece {
  const side = (type: string, streams: boolean): string =>
    `(${streams ? "stream " : ""}${context.nameIn(type, scope)})`;
  const input = side(method.inputType, method.clientStreaming);
  const output = side(method.outputType, method.serverStreaming);
  const head = `rpc ${method.name}${input} returns ${output}`;
  const options = optionTexts(method.options, scope, context);
  // An empty body and no body give different descriptors.
  const hasBody = method.options !== undefined;
  return commented(hasBody ? block(head, options, []) : `${head};`, path, context);
}

export function servicePiece(service: ServiceDescriptorProto, site: Site): Piece {
  const { scope, path, context } = site;
  const methods = service.method.map((method, index) =>
    methodPiece(method, inside(site, service.name, 2, index)),
  );
  const options = optionTexts(service.options, scope, context);
  return commented(block(`service ${service.name}`, options, methods), path, context);
}
