import { createScanner, type JSONScanner } from "jsonc-parser";
import { WirecallError } from "../../errors.ts";
import { placeAt } from "../../text.ts";

// jsonc-parser's SyntaxKind by number. It is a const enum, which a bundler cannot import.
const KINDS = [
  ...["other", "{", "}", "[", "]", ",", ":", "null", "true", "false", "string", "number"],
  ...["other", "other", "other", "other", "other", "end"],
] as const;

export type Token = (typeof KINDS)[number];

/** JSON with comments, a token at a time: no tree is built, and no number is rounded. */
export class JsonTokens {
  kind: Token = "other";
  /** A string's content, or a number as it is written. */
  value = "";
  offset = 0;
  private readonly text: string;
  private readonly scanner: JSONScanner;

  constructor(text: string) {
    this.text = text;
    this.scanner = createScanner(text, true);
    this.seek(text.startsWith("\ufeff") ? 1 : 0);
  }

  seek(offset: number): void {
    this.scanner.setPosition(offset);
    this.advance();
  }

  advance(): void {
    const kind = KINDS[this.scanner.scan()] ?? "other";
    this.kind = Number(this.scanner.getTokenError()) === 0 ? kind : "other";
    this.value = this.scanner.getTokenValue();
    this.offset = this.scanner.getTokenOffset();
  }

  /** Moves past the token if it is of this kind. */
  take(kind: Token): boolean {
    if (this.kind !== kind) return false;
    this.advance();
    return true;
  }

  expect(kind: Token, what = `"${kind}"`): void {
    if (!this.take(kind)) throw this.unexpected(what);
  }

  /** Whether the list or object goes on. Call it before each item; a last comma may stay. */
  more(close: "]" | "}", first: boolean): boolean {
    if (!first && this.kind !== close) this.expect(",", `"," or "${close}"`);
    return !this.take(close);
  }

  /** The token as it is written. */
  source(): string {
    return this.text.slice(this.offset, this.scanner.getPosition());
  }

  unexpected(what: string): WirecallError {
    const found = this.source().slice(0, 40);
    return this.error(`Expected ${what}, but found ${found || "the end of the text"}.`);
  }

  error(message: string, fix?: string, offset: number = this.offset): WirecallError {
    return new WirecallError("body", message, { fix, place: placeAt(this.text, offset) });
  }
}
