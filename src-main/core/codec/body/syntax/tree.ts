// A body's syntax tree, the same for JSON and text format. This folder holds no Node, because
// the window's form and formatter work on the same tree as the encoder.

export type Language = "json" | "text";

/** Offsets into the text, in UTF-16 units. */
export interface Span {
  start: number;
  end: number;
}

export interface Leaf extends Span {
  /** `missing` stands where a value should be. `variable` is a bare `{{name}}`. */
  kind: "string" | "number" | "word" | "variable" | "missing";
  /** A string's content, and any other token as it was typed, so that no digit is lost. */
  text: string;
  /** Set when it holds a variable, so that its value is not known yet. */
  open: boolean;
  /** A text-format string with byte escapes, which need not be UTF-8. */
  bytes?: Uint8Array;
}

export interface Member extends Span {
  key: Leaf;
  value: Node;
}

export interface ObjectNode extends Span {
  kind: "object";
  members: Member[];
  /** False while its closing bracket is missing, and for text format's outermost message. */
  closed: boolean;
}

export interface ArrayNode extends Span {
  kind: "array";
  items: Node[];
  closed: boolean;
}

export type Container = ObjectNode | ArrayNode;
export type Node = Leaf | Container;

export interface Edit extends Span {
  text: string;
}

export interface QuickFix {
  title: string;
  edits: Edit[];
}

export interface Fault extends Span {
  /** Only an error keeps a body from being sent. */
  level: "error" | "warning" | "deprecated";
  message: string;
  /** What to do about it. */
  fix?: string;
  quickFixes?: QuickFix[];
  unknownField?: { type: string; name: string; suggestion?: string };
}

export interface Tree {
  roots: Node[];
  comments: Span[];
  faults: Fault[];
}

export function isLeaf(node: Node): node is Leaf {
  return node.kind !== "object" && node.kind !== "array";
}

export function isNull(node: Node): boolean {
  return node.kind === "word" && node.text === "null";
}

export function entriesOf(container: Container): (Member | Node)[] {
  return container.kind === "object" ? container.members : container.items;
}

export function memberNamed(object: ObjectNode, ...names: string[]): Member | undefined {
  return object.members.find(({ key }) => names.includes(key.text));
}

export function replacing({ start, end }: Span, text: string, title?: string): QuickFix {
  return { title: title ?? `Change to ${text}`, edits: [{ start, end, text }] };
}

/** Text from a body, short enough for a message. */
export function excerpt(text: string): string {
  return text.length > 60 ? `${text.slice(0, 57)}…` : text;
}
