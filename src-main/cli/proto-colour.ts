import { highlightProto } from "../core/schema/print/highlight.ts";
import { type Colour, paint, usesColour } from "./colour.ts";
import { safeText } from "./safe-text.ts";

const COLOURS: Record<string, Colour | undefined> = {
  comment: "dim",
  keyword: "blue",
  type: "cyan",
  string: "green",
  number: "yellow",
};

/** .proto text made safe for standard output, and coloured if that is a terminal. */
export function paintProto(proto: string): string {
  const safe = safeText(proto);
  if (!usesColour("stdout")) return safe;
  const painted = highlightProto(safe).map(({ text, kind }) => {
    const colour = COLOURS[kind];
    return colour ? paint("stdout", colour, text) : text;
  });
  return painted.join("");
}
