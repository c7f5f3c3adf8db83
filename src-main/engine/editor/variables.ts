// Puts known values in place of variables, so that a check sees the text that a call would.
import type { Edit, Fault, Language, Span } from "../../core/codec/body/syntax/tree.ts";
import { nearestNames } from "../../core/suggest.ts";
import { PROCESS_PREFIX } from "../../core/workspace/variables/built-in.ts";
import { MASK } from "../../core/workspace/variables/credentials.ts";
import { findVariables, type Use } from "../../core/workspace/variables/template.ts";

/** A variable as the page knows it: with no value if it is secret, or made anew for each call. */
export interface KnownVariable {
  name: string;
  value?: string;
}

export interface Filled {
  text: string;
  /** The places in `text` of the variables that stay. */
  open: Span[];
  /** The places in `text` that a value has filled. */
  swapped: Span[];
  /** Moves a place in `text` to the text as typed. */
  moved<T extends Span>(span: T): T;
  /** The variables that a call would refuse, at their places in the text as typed. */
  faults: Fault[];
  /** Moves a fault in `text` to the text as typed. */
  restore<T extends Fault>(fault: T): T;
}

/** The page is given only the start of a value that is this long. */
const CUT_LENGTH = 2000;

function textFor({ quote }: Use, value: string | undefined): string | undefined {
  if (value === undefined || value.length >= CUT_LENGTH || quote === "'") return undefined;
  if (value.includes(MASK) || value.includes("{{")) return undefined;
  return quote ? JSON.stringify(value).slice(1, -1) : value;
}

function unknownVariable({ name, start, end }: Use, names: string[]): Fault {
  const near = nearestNames(name, names).map((one) => `{{${one}}}`);
  return {
    start,
    end,
    level: "error",
    message: `The variable {{${name}}} is unknown.`,
    fix: near[0]
      ? `Did you mean ${near[0]}?`
      : "Define it in an environment, or first send the request that captures it.",
    quickFixes: near.map((text) => ({ title: `Change to ${text}`, edits: [{ start, end, text }] })),
  };
}

/** With no list of variables, every one is taken on trust. */
export function fillKnown(
  typed: string,
  syntax: Language | "plain",
  known: KnownVariable[] | undefined,
): Filled {
  const values = new Map(known?.map(({ name, value }) => [name, value]));
  const swaps: (Span & { use: Use })[] = [];
  const open: Span[] = [];
  const faults: Fault[] = [];
  let [text, at] = ["", 0];
  for (const use of findVariables(typed, syntax)) {
    const value = textFor(use, values.get(use.name));
    const start = (text += typed.slice(at, use.start)).length;
    const end = (text += value ?? typed.slice(use.start, use.end)).length;
    at = use.end;
    if (value === undefined) open.push({ start, end });
    else swaps.push({ start, end, use });
    const isListed = use.expression === undefined && !use.name.startsWith(PROCESS_PREFIX);
    const isUnknown = known && isListed && !values.has(use.name);
    if (isUnknown && faults.length < 50) faults.push(unknownVariable(use, [...values.keys()]));
  }

  function back(offset: number, side: keyof Span): number {
    const swap = swaps.findLast(({ start }) =>
      side === "start" ? start <= offset : start < offset,
    );
    if (swap === undefined) return offset;
    return offset < swap.end ? swap.use[side] : swap.use.end + offset - swap.end;
  }
  const moved = <T extends Span>(span: T): T => ({
    ...span,
    start: back(span.start, "start"),
    end: back(span.end, "end"),
  });
  const touched = ({ start, end }: Span): Use | undefined =>
    swaps.find(
      (swap) => swap.start <= end && start <= swap.end && (swap.start < end || start < swap.end),
    )?.use;
  // A fix worked out from a variable's value would put that value in the variable's place.
  const isSafe = (edit: Edit): boolean => edit.text === "" || !touched(edit);

  return {
    text: text + typed.slice(at),
    open,
    swapped: swaps,
    moved,
    faults,
    restore(fault) {
      const use = fault.level === "deprecated" ? undefined : touched(fault);
      const quickFixes = fault.quickFixes
        ?.filter(({ edits }) => edits.every(isSafe))
        .map((fix) => ({ ...fix, edits: fix.edits.map(moved) }));
      return {
        ...moved(fault),
        quickFixes,
        fix: use ? `The value comes from {{${use.name}}}.` : fault.fix,
      };
    },
  };
}
