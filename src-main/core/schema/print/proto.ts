import type { AnyDesc, DescFile } from "@bufbuild/protobuf";
import { Edition } from "@bufbuild/protobuf/wkt";
import { scopeOf } from "../catalog/names.ts";
import { fileOf, sourcePathOf } from "../comments.ts";
import type { Declared } from "../members.ts";
import { fullNameOf, type Schema } from "../schema.ts";
import { type PrintContext, printContext } from "./context.ts";
import { commented, type Piece, quote } from "./layout.ts";
import { extendBlock, fieldOptions, fieldPiece, memberPieces } from "./message.ts";
import { messagePiece, oneofPiece } from "./message.ts";
import { optionTexts } from "./options.ts";
import { enumPiece, inside, methodPiece, servicePiece, type Site, valuePiece } from "./simple.ts";

export interface PrintOptions {
  /** Sees each file that the text imports, and gives the name to import it by. */
  importAs?: (name: string) => string;
}

function importLines({ file, optionFiles }: PrintContext, { importAs }: PrintOptions): string[] {
  const named = (name: string): string => quote(importAs?.(name) ?? name);
  const { name: own, dependency, publicDependency, weakDependency, optionDependency } = file.proto;
  const unlisted = new Set(optionFiles);
  for (const name of [own, ...dependency, ...optionDependency]) unlisted.delete(name);
  const passedOn = new Set(unlisted.size > 0 ? file.dependencies : []);
  for (const { proto, dependencies } of passedOn) {
    unlisted.delete(proto.name);
    const names = proto.publicDependency.map((index) => proto.dependency[index]);
    for (const each of dependencies) if (names.includes(each.proto.name)) passedOn.add(each);
  }
  const modifier = (index: number): string =>
    publicDependency.includes(index) ? "public " : weakDependency.includes(index) ? "weak " : "";
  return [
    ...dependency.map((name, index) => `import ${modifier(index)}${named(name)};`),
    ...[...unlisted].map((name) => `import ${named(name)};`),
    ...optionDependency.map((name) => `import option ${named(name)};`),
  ];
}

function fileText({ proto }: DescFile, context: PrintContext, how: PrintOptions): string {
  const site = { scope: proto.package, path: [], context };
  const services = proto.service.map((each, index) =>
    servicePiece(each, inside(site, "", 6, index)),
  );
  const members = memberPieces(proto, site, services, true);
  const options = optionTexts(proto.options, proto.package, context);
  const syntax =
    proto.syntax === "editions"
      ? `edition = "${Edition[proto.edition].replace("EDITION_", "")}";`
      : `syntax = "${proto.syntax || "proto2"}";`;
  // protoc files the edition's comments under the syntax's number, and buf under its own.
  const heads = [12, 14].map((step) => commented(syntax, [step], context));
  return [
    heads.find(({ location }) => location)?.text ?? syntax,
    proto.package && commented(`package ${proto.package};`, [2], context).text,
    importLines(context, how).join("\n"),
    options.map((option) => `option ${option};`).join("\n"),
    ...members.map(({ text }) => text),
  ]
    .filter(Boolean)
    .join("\n\n");
}

function siteOf(desc: Declared, context: PrintContext): Site {
  return { scope: scopeOf(fullNameOf(desc)), path: sourcePathOf(desc), context };
}

function pieceOf(desc: Declared, site: Site): Piece | undefined {
  switch (desc.kind) {
    case "message":
      return messagePiece(desc.proto, site);
    case "enum":
      return enumPiece(desc.proto, site);
    case "enum_value":
      return valuePiece(desc.proto, site);
    case "service":
      return servicePiece(desc.proto, site);
    case "rpc":
      return methodPiece(desc.proto, site);
    case "field":
      return fieldPiece(desc.proto, desc.parent.proto, site);
    case "oneof": {
      const index = desc.parent.proto.oneofDecl.indexOf(desc.proto);
      return oneofPiece(desc.parent.proto, index, { ...site, path: site.path.slice(0, -2) })[0];
    }
    case "extension": {
      const field = fieldPiece(desc.proto, (desc.parent ?? desc.file).proto, site);
      return extendBlock(desc.proto.extendee, [field], site);
    }
  }
}

/** A file or any declaration as .proto text, with its comments and options. */
export function printProto(desc: AnyDesc, schema: Schema, options: PrintOptions = {}): string {
  const context = printContext(fileOf(desc), schema);
  if (desc.kind === "file") return fileText(desc, context, options);
  return pieceOf(desc, siteOf(desc, context))?.text ?? "";
}

/** Gives a declaration's options, each as `name = value`, for any declaration of one file. */
export function optionReader(file: DescFile, schema: Schema): (desc: Declared) => string[] {
  const context = printContext(file, schema);
  return (desc) => {
    const site = siteOf(desc, context);
    if (desc.kind === "field" || desc.kind === "extension") return fieldOptions(desc.proto, site);
    return optionTexts(desc.proto.options, site.scope, context);
  };
}
