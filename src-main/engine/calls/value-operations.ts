// What a page can ask about a value that it shows, of a call's message or of the history.
import { z } from "zod";
import { WirecallError } from "../../core/errors.ts";
import { operation, type Operation } from "../operation.ts";
import { type Annotated, base64Of, pictureOf, plainText, type Reader } from "./bytes/annotate.ts";
import { pictureKind } from "./bytes/readings.ts";
import { pathText } from "./cel/access.ts";
import { saveFile } from "./saving.ts";
import type { ValueInfo, ValueUses } from "./state.ts";
import { type FoundValue, type Path, valueAt } from "./value-at.ts";

/** The text that a page shows, made again. */
export interface Shown {
  annotated: Annotated;
  reader: Reader;
  /** For a text of several messages: where the one with this offset starts. */
  messageStart?: (offset: number) => number;
  /** The expressions for a value, where its message is at hand. */
  usesOf?: (path: Path, signal: AbortSignal) => Promise<ValueUses>;
}

interface ValueOperations<Of> {
  value: Operation<{ of: Of; offset: number }, ValueInfo | undefined, never>;
  valueText: Operation<{ of: Of; offset: number; as: ValueForm }, string, never>;
  /** A selection as ProtoJSON. */
  excerpt: Operation<{ of: Of; start: number; end: number }, string, never>;
  saveValue: Operation<{ of: Of; offset: number; path: string }, void, never>;
}

const FORMS = ["plain", "reading", "picture"] as const;

/** `plain` is ProtoJSON, but a string stands bare. The others are for bytes. */
export type ValueForm = (typeof FORMS)[number];

function find({ annotated, messageStart }: Shown, offset: number): FoundValue | undefined {
  const base = messageStart?.(offset) ?? 0;
  const found = valueAt(annotated.text.slice(base), Math.max(0, offset - base));
  return found && { ...found, start: base + found.start, end: base + found.end };
}

function plainValue(annotated: Annotated, found: FoundValue): string {
  const json = plainText(annotated, found);
  if (json.startsWith('"')) return JSON.parse(json) as string;
  const indent = /\n( *)[}\]]$/.exec(json.slice(-256))?.[1];
  return indent ? json.replaceAll(`\n${indent}`, "\n") : json;
}

const gone = (): WirecallError => new WirecallError("not-found", "There is no such value.");

export function valueOperations<Of>(
  shape: z.ZodType<Of, Of>,
  show: (of: Of, signal: AbortSignal) => Promise<Shown>,
): ValueOperations<Of> {
  const offset = z.int().min(0);
  const aValue = z.object({ of: shape, offset });

  return {
    value: operation(aValue, async ({ of, offset }, { signal }): Promise<ValueInfo | undefined> => {
      const shown = await show(of, signal);
      const found = find(shown, offset);
      if (!found) return undefined;
      const value = shown.annotated.values.get(found.start);
      const bytes = value && {
        field: value.field,
        hasReading: shown.reader.read(value, false).text !== undefined,
        picture: pictureKind(value.bytes)?.name,
      };
      const name = found.path.findLast((step) => typeof step === "string") ?? "message";
      const uses = await shown.usesOf?.(found.path, signal);
      return { name, bytes, path: pathText(found.path), ...uses };
    }),

    valueText: operation(aValue.extend({ as: z.enum(FORMS) }), async (input, { signal }) => {
      const shown = await show(input.of, signal);
      const found = find(shown, input.offset);
      if (!found) throw gone();
      const value = shown.annotated.values.get(found.start);
      if (!value || input.as === "plain") return plainValue(shown.annotated, found);
      if (input.as === "reading")
        return shown.reader.read(value, true).text ?? base64Of(value.bytes);
      const url = pictureOf(value);
      if (url) return url;
      throw new WirecallError("limit", "The picture is too large to show.", {
        fix: "Save it to a file.",
      });
    }),

    excerpt: operation(
      z.object({ of: shape, start: offset, end: offset }),
      async (input, { signal }) => plainText((await show(input.of, signal)).annotated, input),
    ),

    /** Writes bytes as they are, a string as its text, and anything else as JSON. */
    saveValue: operation(aValue.extend({ path: z.string() }), async (input, { signal }) => {
      const shown = await show(input.of, signal);
      const found = find(shown, input.offset);
      if (!found) throw gone();
      const data =
        shown.annotated.values.get(found.start)?.bytes ?? plainValue(shown.annotated, found);
      await saveFile(input.path, (write) => write(data));
    }),
  };
}
