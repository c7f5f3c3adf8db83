// What a .proto file declares and uses, read from its text, for files that protoc will not take
// as they are. It is lenient: whatever it cannot follow is passed by, and left for protoc to judge.
import { joinName } from "../catalog/names.ts";
import { type Span, tokensOf } from "./source-text.ts";

export interface TypeUse extends Span {
  /** As written. */
  type: string;
  /** The full name of the field, extension or method; for `extend`, its scope. */
  from: string;
  scope: string;
  kind: "field" | "method" | "extend";
  /** Set where the field's options show that the type is an enum. */
  asEnum?: { defaultValue?: string };
}

export interface OptionUse extends Span {
  name: string;
  /** The parts of its name that stand in parentheses. */
  extensions: string[];
  scope: string;
  /** For an item of a `[...]` list, all the items. Its span then includes the marks on both sides. */
  list?: OptionUse[];
}

export interface Outline {
  /** Full names. */
  types: Set<string>;
  extensions: Set<string>;
  /** Services and their methods. */
  services: string[];
  /** The span of an `extend` is its whole block. */
  uses: TypeUse[];
  options: OptionUse[];
  /** Each from just inside its opening brace. */
  enums: (Span & { name: string })[];
}

interface Block {
  kind: string;
  scope: string;
  span?: Span;
}

const LABELS = ["optional", "required", "repeated"];
const OTHER_STATEMENTS = ["syntax", "edition", "package", "import", "reserved", "extensions"];
const NOT_FOR_MESSAGES = /^(packed=true|features.\w+=(PACKED|IMPLICIT))$/;

export function readOutline(text: string, packageName: string): Outline {
  const outline: Outline = {
    types: new Set(),
    extensions: new Set(),
    services: [],
    uses: [],
    options: [],
    enums: [],
  };
  const tokens = tokensOf(text);
  const file: Block = { kind: "file", scope: packageName };
  const blocks: Block[] = [];
  let at = 0;
  const peek = (ahead = 0): string => tokens[at + ahead]?.text ?? "";
  const take = (): string => tokens[at++]?.text ?? "";
  const skip = (word: string): boolean => peek() === word && ++at > 0;
  const here = (): number => tokens[at]?.start ?? text.length;
  const behind = (): number => tokens[at - 1]?.end ?? text.length;

  /** A formatter may break a long name at its dots. */
  function readType(): Span & { type: string } {
    const start = here();
    let type = take();
    while (peek() !== "" && (type.endsWith(".") || peek().startsWith("."))) type += take();
    return { type, start, end: behind() };
  }

  /** Reads up to the mark that ends the option. `start` is that of the token before it. */
  function readOption(scope: string, list?: OptionUse[]): OptionUse & { value: string } {
    const start = tokens[at - 1]?.start ?? 0;
    let name = "";
    while (!["=", ";", "]", ""].includes(peek())) name += take();
    const value = peek(1);
    for (let depth = 0; peek() !== "" && (depth > 0 || !",;]".includes(peek()));) {
      depth += Number(peek() === "{") - Number(take() === "}");
    }
    const extensions = [...name.matchAll(/\(([\w.]+)\)/g)].map((match) => match[1] ?? "");
    const option = { name, value, extensions, scope, list, start, end: here() + 1 };
    outline.options.push(option);
    list?.push(option);
    return option;
  }

  /** Reads to a statement's end, or to a brace. */
  function finish(scope: string, use?: TypeUse): void {
    while (!["{", "}", ""].includes(peek()) && !skip(";")) {
      if (take() !== "[") continue;
      const list: OptionUse[] = [];
      do {
        const { name, value } = readOption(scope, list);
        if (use && name === "default") use.asEnum = { defaultValue: value };
        else if (use && NOT_FOR_MESSAGES.test(`${name}=${value}`)) use.asEnum ??= {};
      } while (skip(","));
    }
  }

  function readMethod(scope: string): void {
    const from = joinName(scope, take());
    outline.services.push(from);
    while (skip("(")) {
      if (peek(1) !== ")") skip("stream");
      outline.uses.push({ ...readType(), from, scope, kind: "method" });
      skip(")");
      skip("returns");
    }
  }

  function readField({ kind, scope }: Block): void {
    if (LABELS.includes(peek())) at++;
    if (peek() === "map" && peek(1) === "<") at += 4;
    const written = readType();
    skip(">");
    const from = joinName(scope, take());
    if (peek() !== "=") return finish(scope);
    if (kind === "extend") outline.extensions.add(from);
    const use: TypeUse = { ...written, from, scope, kind: "field" };
    finish(scope, use);
    if (use.type === "group" && skip("{")) {
      outline.types.add(from);
      blocks.push({ kind: "message", scope: from });
    } else if (
      !/^(double|float|bool|string|bytes|[su]?int(32|64)|s?fixed(32|64))$/.test(use.type)
    ) {
      outline.uses.push(use);
    }
  }

  function openBlock(scope: string): void {
    const [kind, name] = [take(), joinName(scope, take())];
    at++;
    const span = { name, start: behind(), end: text.length };
    if (kind === "service") outline.services.push(name);
    else if (kind !== "oneof") outline.types.add(name);
    if (kind === "enum") outline.enums.push(span);
    blocks.push({ kind, scope: kind === "oneof" ? scope : name, span });
  }

  while (at < tokens.length) {
    const block = blocks.at(-1) ?? file;
    const { kind, scope } = block;
    const start = here();
    if (/^(export|local)$/.test(peek()) && peek(3) === "{") at++;
    if (skip(";")) continue;
    if (skip("}")) Object.assign(blocks.pop()?.span ?? {}, { end: behind() });
    else if (skip("{")) blocks.push({ kind: "other", scope });
    else if (peek(1) !== "=" && skip("option")) readOption(scope);
    else if (kind === "enum" || OTHER_STATEMENTS.includes(peek())) finish(scope);
    else if (/^(message|enum|service|oneof)$/.test(peek()) && peek(2) === "{") openBlock(scope);
    else if (kind === "service" && skip("rpc")) readMethod(scope);
    else if (skip("extend")) {
      const use: TypeUse = { ...readType(), start, from: scope, scope, kind: "extend" };
      outline.uses.push(use);
      if (skip("{")) blocks.push({ kind: "extend", scope, span: use });
    } else readField(block);
  }
  return outline;
}

const outlines = new WeakMap<object, Outline>();

export function outlineOf(source: { text: string; package: string }): Outline {
  const outline = outlines.get(source) ?? readOutline(source.text, source.package);
  outlines.set(source, outline);
  return outline;
}
