import { MAX_NESTING } from "../../limits.ts";
import { Cursor, GROUP, LEN } from "./cursor.ts";
import { guessContent } from "./guess.ts";

/** The wire type that the originals first have at a path of field numbers. */
export type UsualWire = (path: number[]) => number | undefined;

interface Shape {
  wire: number;
  fields?: Map<number, Shape>;
}

function learn(shape: Shape, cursor: Cursor, from: number, to: number, depth: number): void {
  for (let at = from; at < to && cursor.record(at, to);) {
    const { number, wire, start, end, next } = cursor;
    const field = (shape.fields ??= new Map<number, Shape>()).get(number) ?? { wire };
    shape.fields.set(number, field);
    const nests =
      wire === GROUP || (wire === LEN && guessContent(cursor, start, end, depth) === "message");
    if (nests && depth < MAX_NESTING) learn(field, cursor, start, end, depth + 1);
    at = next;
  }
}

/** For a value that replaces no record, as when a list item was moved or copied. */
export function usualWires(originals: Uint8Array[]): UsualWire {
  let root: Shape | undefined;
  return (path) => {
    if (root === undefined) {
      root = { wire: LEN };
      for (const bytes of originals) learn(root, new Cursor(bytes), 0, bytes.length, 1);
    }
    let shape: Shape | undefined = root;
    for (const number of path) shape = shape?.fields?.get(number);
    return shape?.wire;
  };
}
