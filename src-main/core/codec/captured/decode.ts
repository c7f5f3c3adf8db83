import { isUtf8 } from "node:buffer";
import type { DescMessage } from "@bufbuild/protobuf";
import { createPrinter, type PrintOptions } from "../print/message.ts";
import { describeOddity, type Oddity } from "../print/oddities.ts";
import { type Fault, firstFault, WireError } from "../wire/cursor.ts";
import { planOf } from "../wire/plan.ts";
import { salvage } from "../wire/salvage.ts";
import type { BodyShape } from "./content-type.ts";
import { type Body, type Frame, payloadOf } from "./frames.ts";
import { indentJson, isJson } from "./json-text.ts";
import type { Naming } from "./naming.ts";

export interface DecodedMessage {
  /** JSON of all that could be read. */
  text: string;
  /** Whether its fields have their names. */
  named: boolean;
  /** Why they have none, or why some have none. */
  note?: string;
  /** Its offset counts from the start of the body. */
  fault?: Fault;
}

export type DecodeMessage = (
  body: Body,
  frame: Frame,
  maxChars?: number,
) => Promise<DecodedMessage>;

const BY_NUMBER = "so keys are field numbers";

export function noteOf({ failure }: Naming): string | undefined {
  return (
    failure && [failure.message, failure.fix, "Keys are field numbers."].filter(Boolean).join(" ")
  );
}

export function describeFault({ offset, reason }: Fault): string {
  return `The body cannot be read at byte ${offset}: ${reason}.`;
}

function inBody(frame: Frame, { offset, reason }: Fault): Fault {
  if (frame.unpacked === undefined) return { offset: frame.start + offset, reason };
  return {
    offset: frame.start,
    reason: `at byte ${offset} of the decompressed message, ${reason}`,
  };
}

function decodeJson(payload: Uint8Array, frame: Frame, maxChars = Infinity): DecodedMessage {
  const text = new TextDecoder().decode(payload) || "{}";
  const indented = isUtf8(payload) && isJson(text) ? indentJson(text) : undefined;
  const fault = indented ? undefined : { offset: frame.start, reason: "the message is not JSON" };
  const whole = indented ?? JSON.stringify(text);
  const shown = whole.length > maxChars ? `${whole.slice(0, maxChars)}…` : whole;
  return { text: shown, named: true, fault: frame.fault ?? fault };
}

/** Reads messages by name where the type fits them, and else by field number. It never refuses. */
export function messageDecoder(
  { codec }: BodyShape,
  { type, types }: Naming,
  options: Pick<
    PrintOptions,
    "indent" | "emitDefaults" | "protoNames" | "wireTypes" | "bytes"
  > = {},
): DecodeMessage {
  // Shared by calls, which is sound since those who hold a decoder await each message in turn.
  let misfit: Oddity | undefined;
  const onOddity = (oddity: Oddity): void => {
    if (oddity.kind === "utf-8" || (oddity.kind !== "unknown-field" && !misfit)) misfit = oddity;
  };
  const named = createPrinter(type, types, { ...options, unknownFields: true, onOddity });
  const numbered = createPrinter(undefined, types, options);

  async function byName(
    as: DescMessage,
    bytes: Uint8Array,
    maxChars?: number,
  ): Promise<DecodedMessage | string> {
    misfit = undefined as Oddity | undefined;
    let text: string;
    try {
      text = await named.print(bytes, maxChars);
    } catch (error) {
      if (!(error instanceof WireError)) throw error;
      return `It is not a valid ${as.typeName} (at its byte ${error.fault.offset}, ${error.fault.reason}), ${BY_NUMBER}.`;
    }
    if (misfit?.kind === "utf-8") {
      return `It is not a valid ${as.typeName} (${misfit.subject} is not UTF-8), ${BY_NUMBER}.`;
    }
    const note =
      misfit?.kind === "wire-type"
        ? `It may not be a ${as.typeName}: ${misfit.subject} has another wire type, and is keyed by its number.`
        : misfit && `In it, ${describeOddity(misfit)}`;
    return { text, named: true, note };
  }

  /** Only groups can make whole records fail here, by nesting too deep. */
  function byNumber(bytes: Uint8Array, maxChars?: number): { text: string; fault?: Fault } {
    try {
      return { text: numbered.printNow(bytes, maxChars) };
    } catch (error) {
      if (!(error instanceof WireError)) throw error;
      const before = salvage(bytes.subarray(0, error.fault.offset), undefined);
      return { text: byNumber(before, maxChars).text, fault: error.fault };
    }
  }

  return async (body, frame, maxChars) => {
    const payload = payloadOf(body, frame);
    if (codec === "json") return decodeJson(payload, frame, maxChars);
    const cut = firstFault(payload);
    const readable = (as?: DescMessage): Uint8Array =>
      cut ? salvage(payload, as && planOf(as)) : payload;
    const fault = frame.fault ?? (cut && inBody(frame, cut));
    const result = type && (await byName(type, readable(type), maxChars));
    if (typeof result === "object") return { ...result, fault };
    const { text, fault: deep } = byNumber(readable(), maxChars);
    return { text, named: false, note: result, fault: fault ?? (deep && inBody(frame, deep)) };
  };
}
