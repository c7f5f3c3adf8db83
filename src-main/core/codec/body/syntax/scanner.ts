import { MAX_NESTING } from "../../../limits.ts";
import { type Fault, type Leaf, type QuickFix, replacing, type Span, type Tree } from "./tree.ts";

const MOST_FAULTS = 20;
/** A level of messages can take a list and an object. The encoder counts the true levels. */
const MOST_BRACKETS = 2 * MAX_NESTING + 2;

/** What the parsers of both languages share. They carry on after a fault, for completion's sake. */
export class Scanner {
  readonly text: string;
  readonly tree: Tree = { roots: [], comments: [], faults: [] };
  at = 0;
  private depth = 0;
  private readonly variables: readonly Span[];
  private nextVariable = 0;

  constructor(text: string, variables: readonly Span[]) {
    this.text = text;
    this.variables = variables;
  }

  fault(start: number, end: number, message: string, fix?: string, quick?: QuickFix): void {
    if (this.tree.faults.length >= MOST_FAULTS) return;
    const fault: Fault = { start, end, level: "error", message, fix, quickFixes: quick && [quick] };
    this.tree.faults.push(fault);
  }

  /** Reports the character at hand, and steps over it. */
  stray(wanted: string): void {
    const found = String.fromCodePoint(this.text.codePointAt(this.at) ?? 0);
    const span = { start: this.at, end: (this.at += found.length) };
    const message = `Expected ${wanted}, and found ${JSON.stringify(found)}.`;
    this.fault(span.start, span.end, message, undefined, replacing(span, "", `Remove ${found}`));
  }

  unclosed(start: number, close: string): void {
    const message = `This ${this.text[start]} is never closed.`;
    this.fault(start, start + 1, message, `Add the missing ${close}.`);
  }

  /** Steps into a bracket. Past the limit it gives up on the rest of the text. */
  enter(): void {
    if (++this.depth <= MOST_BRACKETS) return void this.at++;
    const message = `The body nests deeper than the limit of ${MAX_NESTING} levels.`;
    this.fault(this.at, this.at + 1, message);
    this.at = this.text.length;
  }

  leave(): void {
    this.depth--;
  }

  /** The first variable that starts at or after an offset. Offsets must not go back. */
  variableFrom(offset: number): Span | undefined {
    const { variables } = this;
    while (this.nextVariable < variables.length) {
      const variable = variables[this.nextVariable] as Span;
      if (variable.start >= offset) return variable;
      this.nextVariable++;
    }
    return undefined;
  }

  atVariable(): boolean {
    return this.variableFrom(this.at)?.start === this.at;
  }

  /** Reads a run of variables and of what a sticky pattern matches. It may be empty. */
  bare(pattern: RegExp): Leaf {
    const start = this.at;
    let open = false;
    for (;;) {
      pattern.lastIndex = this.at;
      if (pattern.test(this.text)) this.at = pattern.lastIndex;
      const variable = this.variableFrom(this.at);
      if (variable?.start !== this.at) break;
      this.at = variable.end;
      open = true;
    }
    const text = this.text.slice(start, this.at);
    return { kind: open ? "variable" : "word", start, end: this.at, text, open };
  }

  skipLineComment(): void {
    const start = this.at;
    const { text } = this;
    while (this.at < text.length && text[this.at] !== "\n" && text[this.at] !== "\r") this.at++;
    this.tree.comments.push({ start, end: this.at });
  }
}

export function missingAt(offset: number): Leaf {
  return { kind: "missing", start: offset, end: offset, text: "", open: false };
}

/** Counts the byte-order mark and the no-break space, which come along with pasted text. */
export function isSpace(code: number): boolean {
  return code === 32 || (code >= 9 && code <= 13) || code === 0xfeff || code === 0xa0;
}
