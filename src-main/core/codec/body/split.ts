// Cuts text that is still arriving into messages, so that each can be sent once it is complete.
import { WirecallError } from "../../errors.ts";
import { DEFAULT_MAX_MESSAGE_BYTES, formatBytes } from "../../limits.ts";
import { detectEncoding } from "../../text.ts";
import { readsArrays } from "./syntax/parse.ts";
import { isSpace } from "./syntax/scanner.ts";
import { RECORD_SEPARATOR } from "./syntax/text.ts";
import type { Language } from "./syntax/tree.ts";

/** One message's text, and where it starts in the whole input. */
export interface Piece {
  text: string;
  line: number;
  column: number;
}

export interface SplitOptions {
  format?: Language;
  /** The messages' type. An array is a list of messages, unless this type is itself an array. */
  typeName?: string;
  /** The longest text of one message. */
  maxChars?: number;
}

/** Where a character stands: outside any message, in one, at its end, or just past it. */
type Step = "outside" | "inside" | "last" | "after";

interface Cutter {
  step(char: string): Step;
  /** What the end of the input leaves open, when no message is. */
  unfinished?(): string | undefined;
}

function jsonCutter(unwraps: boolean): Cutter {
  let state: "code" | "word" | "string" | "escape" | "slash" | "line" | "block" | "star" = "code";
  let depth = 0;
  let inArray = false;
  const here = (): Step => (depth > 0 ? "inside" : "outside");

  function code(char: string): Step {
    if (char === '"') return ((state = "string"), "inside");
    if (char === "/") return ((state = "slash"), here());
    if (depth === 0 && unwraps && char === (inArray ? "]" : "["))
      return ((inArray = !inArray), "outside");
    if (char === "{" || char === "[") return (depth++, "inside");
    if (char === "}" || char === "]")
      return (depth = Math.max(depth - 1, 0)) > 0 ? "inside" : "last";
    if (depth > 0 || char === "," || isSpace(char.charCodeAt(0))) return here();
    return ((state = "word"), "inside");
  }

  function step(char: string): Step {
    switch (state) {
      case "code":
        return code(char);
      case "word":
        if (!/[\s,"[\]{}]/.test(char)) return "inside";
        state = "code";
        return "after";
      case "string":
        if (char === "\\") state = "escape";
        if (char !== '"' && char !== "\n") return "inside";
        state = "code";
        // A string cannot go on past its line, so the fault is reported without waiting for more.
        if (char === "\n") depth = 0;
        return depth > 0 ? "inside" : "last";
      case "escape":
        state = "string";
        return "inside";
      case "slash":
        if (char !== "/" && char !== "*")
          throw new WirecallError("body", 'Expected JSON, and found "/".');
        state = char === "/" ? "line" : "block";
        return here();
      case "line":
        if (char === "\n" || char === "\r") state = "code";
        return here();
      default:
        state = char === "/" && state === "star" ? "code" : char === "*" ? "star" : "block";
        return here();
    }
  }

  const unfinished = (): string | undefined =>
    inArray ? "list" : /slash|block|star/.test(state) ? "comment" : undefined;
  return { step, unfinished };
}

function textCutter(): Cutter {
  let line = "";
  return {
    step(char) {
      const ends = char === RECORD_SEPARATOR || (char === "\n" && line === "---");
      if (char === "\n" || ends) line = "";
      else if (line.length < 4 && !(line === "---" && isSpace(char.charCodeAt(0)))) line += char;
      return ends ? "last" : "inside";
    },
  };
}

/** Text as it arrives, in the encoding that its first bytes tell. */
export async function* decodeChunks(
  chunks: AsyncIterable<Uint8Array | string>,
): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let head: Uint8Array = new Uint8Array();
  const decode = (bytes: Uint8Array, stream: boolean): string => {
    decoder ??= new TextDecoder(detectEncoding(bytes.subarray(0, 2)), { fatal: true });
    try {
      return decoder.decode(bytes, { stream });
    } catch (cause) {
      const message = `The input is not valid ${decoder.encoding.toUpperCase()}.`;
      throw new WirecallError("body", message, { fix: "Send it as UTF-8.", cause });
    }
  };
  for await (const chunk of chunks) {
    if (typeof chunk === "string") yield chunk;
    else if (decoder) yield decode(chunk, true);
    else if ((head = Buffer.concat([head, chunk])).length >= 2) yield decode(head, true);
  }
  yield decode(decoder ? new Uint8Array() : head, false);
}

/**
 * Yields each message as soon as its last character is read. Faults within one are left to
 * `encodeBody`, which takes a piece with `stream: true`; `placeWithin` moves their place.
 */
export async function* splitMessages(
  chunks: AsyncIterable<Uint8Array | string>,
  { format = "json", typeName = "", maxChars = DEFAULT_MAX_MESSAGE_BYTES }: SplitOptions = {},
): AsyncGenerator<Piece> {
  const cutter = format === "text" ? textCutter() : jsonCutter(!readsArrays(typeName));
  let piece: Piece | undefined;
  let [line, column] = [1, 1];
  for await (const chunk of decodeChunks(chunks)) {
    let from = 0;
    for (let at = 0; at < chunk.length; at++) {
      const char = chunk[at] as string;
      const step = cutter.step(char);
      if (piece === undefined && step !== "outside")
        [piece, from] = [{ text: "", line, column }, at];
      if (piece && (step === "last" || step === "after")) {
        piece.text += chunk.slice(from, step === "last" ? at + 1 : at);
        yield withinLimit(piece, maxChars);
        piece = undefined;
      }
      if (step === "after") at--;
      else if (char === "\n") [line, column] = [line + 1, 1];
      else column++;
    }
    if (piece === undefined) continue;
    piece.text += chunk.slice(from);
    withinLimit(piece, maxChars);
  }
  if (piece?.text.trim()) yield piece;
  const open = cutter.unfinished?.();
  if (open)
    throw new WirecallError("body", `The input ends inside a ${open}.`, {
      place: { line, column },
    });
}

function withinLimit(piece: Piece, maxChars: number): Piece {
  if (piece.text.length <= maxChars) return piece;
  const { line, column } = piece;
  throw new WirecallError(
    "limit",
    `A message's text is longer than the limit of ${formatBytes(maxChars)}.`,
    { place: { line, column } },
  );
}

/** The same error, with its place counted from the start of the whole input. */
export function placeWithin(error: unknown, piece: Piece, file?: string): unknown {
  if (!(error instanceof WirecallError) || error.place?.line === undefined) return error;
  const { line, column = 1 } = error.place;
  const place = {
    file,
    line: piece.line + line - 1,
    column: line === 1 ? piece.column + column - 1 : column,
  };
  return new WirecallError(error.code, error.message, { fix: error.fix, place });
}
