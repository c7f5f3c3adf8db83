import { type Component, createContext } from "svelte";
import type { PlacedFault } from "#main/core/codec/body/assist/check.ts";
import type { FieldShape, MessageShape, ValueShape } from "#main/core/codec/body/assist/shape.ts";
import type { Edit, Node } from "#main/core/codec/body/syntax/tree.ts";
import type { TabRequest } from "#main/engine/request.ts";

export type Path = PlacedFault["path"];

export interface Spot {
  /** Undefined where nothing is set. */
  node: Node | undefined;
  path: Path;
  /** Whether it is a field, which may be left out, and not an item. */
  isField: boolean;
  set(json: string): void;
  remove(): void;
}

/** What every input takes. `id` is for a label that stands elsewhere. */
export interface InputProps<Kind extends ValueShape["kind"] = ValueShape["kind"]> {
  spot: Spot;
  shape: Extract<ValueShape, { kind: Kind }>;
  label: string;
  id?: string;
  placeholder?: string;
  invalid?: boolean;
}

/** What every input of one form shares. The form holds no values: it reads and edits the text. */
export interface Form {
  /** The input for any value. Inputs hold one another, so they take it from here. */
  readonly Input: Component<InputProps & { siblings?: FieldShape[] }>;
  readonly text: string;
  /** With no body. */
  readonly request: TabRequest;
  /** The type of the method's reply. */
  readonly output: string;
  /** Edits with the same `typingAt`, one after another, are undone together. */
  apply(edits: Edit[], typingAt?: Path): void;
  /** Undefined while it loads, and null if the schema lacks it. */
  shapeOf(typeName: string): MessageShape | null | undefined;
  faultsAt(path: Path): PlacedFault[];
  /** Whether the faults were found in the text as it is now, so that their quick fixes fit it. */
  readonly isChecked: boolean;
}

export const [getForm, setForm]: [() => Form, (form: Form) => Form, ...unknown[]] =
  createContext<Form>();
