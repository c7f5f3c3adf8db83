import { isFieldSet } from "@bufbuild/protobuf";
import {
  type DescriptorProto,
  type FieldDescriptorProto as Field,
  FieldDescriptorProto_Label as Label,
  FieldDescriptorProto_Type as Type,
  FieldDescriptorProtoSchema,
  type FileDescriptorProto,
} from "@bufbuild/protobuf/wkt";
import { joinName } from "../catalog/names.ts";
import { defaultJsonName } from "../link/repair.ts";
import { block, commented, inSourceOrder, type Piece, quote, withOptions } from "./layout.ts";
import { optionTexts } from "./options.ts";
import { byNumber, enumPiece, extensionRangePieces, inside } from "./simple.ts";
import { keyword, reservedPieces, type Site } from "./simple.ts";

type Holder = FileDescriptorProto | DescriptorProto;

/** `declares` is the index, among its holder's messages, of one that the piece declares. */
interface Member extends Piece {
  declares?: number;
  extendee?: string;
}

const FIELD = FieldDescriptorProtoSchema.field;

const isFile = (holder: Holder): holder is FileDescriptorProto => "messageType" in holder;
const messagesOf = (holder: Holder): DescriptorProto[] =>
  isFile(holder) ? holder.messageType : holder.nestedType;
const oneofOf = (field: Field): number | undefined =>
  isFieldSet(field, FIELD.oneofIndex) && !field.proto3Optional ? field.oneofIndex : undefined;

function typeText(field: Field, { scope, context }: Site): string {
  if (field.typeName) return context.nameIn(field.typeName, scope);
  return (Type[field.type] ?? "bytes").toLowerCase();
}

function labelText(field: Field, { context }: Site): string {
  if (field.label === Label.REPEATED) return "repeated ";
  if (field.proto3Optional) return "optional ";
  const isProto2 = ["", "proto2"].includes(context.file.proto.syntax);
  if (!isProto2 || oneofOf(field) !== undefined) return "";
  return field.label === Label.REQUIRED ? "required " : "optional ";
}

function defaultText({ type, defaultValue: text }: Field): string {
  // A descriptor holds bytes already escaped.
  if (type === Type.BYTES && /^([ !#-[\]-~]|\\[ -~])*$/.test(text)) return `"${text}"`;
  return type !== Type.STRING && /^[\w.+-]+$/.test(text) ? text : quote(text);
}

export function fieldOptions(field: Field, { scope, context }: Site): string[] {
  const renamed = !field.extendee && field.jsonName !== defaultJsonName(field.name);
  return [
    ...(isFieldSet(field, FIELD.defaultValue) ? [`default = ${defaultText(field)}`] : []),
    ...(renamed ? [`json_name = ${quote(field.jsonName)}`] : []),
    ...optionTexts(field.options, scope, context),
  ];
}

/** A map or a group declares its message in passing. */
export function fieldPiece(field: Field, holder: Holder, site: Site): Member {
  const { scope, path, context } = site;
  const options = fieldOptions(field, site);
  const declares = messagesOf(holder).findIndex(
    ({ name }) => field.typeName === `.${joinName(scope, name)}`,
  );
  const own = messagesOf(holder)[declares];
  const declare = (type: string, name = field.name): string =>
    withOptions(`${type} ${name} = ${field.number}`, options);

  if (own?.options?.mapEntry) {
    const types = own.field.toSorted(byNumber).map((each) => typeText(each, site));
    return { ...commented(`${declare(`map<${types.join(", ")}>`)};`, path, context), declares };
  }
  const label = labelText(field, site);
  if (own && field.type === Type.GROUP && context.file.proto.syntax !== "editions") {
    const at = { ...site, path: [...path.slice(0, -2), isFile(holder) ? 4 : 3, declares] };
    return { ...messagePiece(own, at, declare(`${label}group`, own.name)), declares };
  }
  return commented(`${declare(label + typeText(field, site))};`, path, context);
}

/** The site is the message's inside. */
export function oneofPiece(message: DescriptorProto, index: number, site: Site): Member[] {
  const { scope, path, context } = site;
  const fields = [...message.field.entries()]
    .filter(([, field]) => oneofOf(field) === index)
    .map(([at, field]) => fieldPiece(field, message, inside(site, "", 2, at)));
  const { name, options } = message.oneofDecl[index] ?? {};
  const text = block(`oneof ${name}`, optionTexts(options, scope, context), fields);
  // The textless members only tell which groups are declared here.
  const groups = fields.filter(({ declares }) => declares !== undefined);
  const piece = commented(text, [...path, 8, index], context);
  return [
    { ...piece, declares: groups[0]?.declares },
    ...groups.map(({ declares }) => ({ text: "", declares })),
  ];
}

function fieldMembers(message: DescriptorProto, site: Site): Member[] {
  const seen = new Set<number>();
  return message.field.flatMap((field, index) => {
    const oneof = oneofOf(field);
    if (oneof === undefined) return fieldPiece(field, message, inside(site, "", 2, index));
    return seen.size < seen.add(oneof).size ? oneofPiece(message, oneof, site) : [];
  });
}

/** Compiled again, messages must come out in the same order, those of maps and groups included. */
function inMessageOrder(sequences: Member[][]): Member[] {
  return sequences
    .flatMap((members) => {
      let rank = -1;
      return members.map((member) => ({ member, rank: (rank = member.declares ?? rank) }));
    })
    .sort((a, b) => a.rank - b.rank)
    .map(({ member }) => member);
}

export function extendBlock(extendee: string, fields: Piece[], { scope, context }: Site): Piece {
  return { text: block(`extend ${context.nameIn(extendee, scope)}`, [], fields) };
}

/** What a file or a message holds, with `others` from the caller. The site is its inside. */
export function memberPieces(holder: Holder, site: Site, others: Piece[], lead = false): Piece[] {
  const [messageStep, enumStep, extensionStep] = isFile(holder) ? [4, 5, 7] : [3, 4, 6];
  const fields = isFile(holder) ? [] : fieldMembers(holder, site);
  const extensions = holder.extension.map((field, index) => ({
    ...fieldPiece(field, holder, inside(site, "", extensionStep, index)),
    extendee: field.extendee,
  }));
  const inPassing = new Set([...fields, ...extensions].map(({ declares }) => declares));
  const messages = [...messagesOf(holder).entries()]
    .filter(([index]) => !inPassing.has(index))
    .map(([index, message]) => ({
      ...messagePiece(message, inside(site, "", messageStep, index)),
      declares: index,
    }));
  const enums = holder.enumType.map((each, index) =>
    enumPiece(each, inside(site, "", enumStep, index)),
  );
  const own = [...inMessageOrder([fields, messages, extensions]), ...enums];
  const all: Member[] = lead ? [...others, ...own] : [...own, ...others];

  const runs: Member[][] = [];
  for (const member of inSourceOrder(all.filter(({ text }) => text))) {
    const run = runs.at(-1);
    if (member.extendee && run?.[0]?.extendee === member.extendee) run.push(member);
    else runs.push([member]);
  }
  return runs.flatMap((run) => (run[0]?.extendee ? extendBlock(run[0].extendee, run, site) : run));
}

export function messagePiece(message: DescriptorProto, site: Site, groupHead?: string): Piece {
  const { scope, path, context } = site;
  const ranges = [...extensionRangePieces(message, site), ...reservedPieces(message, site)];
  const members = memberPieces(message, inside(site, message.name), ranges);
  const head = groupHead ?? `${keyword("message", message)} ${message.name}`;
  const options = optionTexts(message.options, scope, context);
  return commented(block(head, options, members), path, context);
}
