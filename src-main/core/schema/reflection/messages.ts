// The messages of grpc.reflection, which are the same in v1 and v1alpha.
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { messageOf } from "../../errors.ts";
import { asBuffer, Cursor } from "../catalog/cursor.ts";

export type Question =
  | { ask: "services" }
  | { ask: "file" | "symbol" | "extension-numbers"; name: string }
  | { ask: "extension"; name: string; number: number };

export type Answer =
  | { kind: "services"; names: string[] }
  | { kind: "files"; files: Buffer[] }
  | { kind: "extension-numbers"; numbers: number[] }
  | { kind: "error"; code: number; message: string }
  | { kind: "nothing" }
  /** None came that could be read. The reason is a clause. */
  | { kind: "broken"; reason: string };

const FIELDS = { file: 3, symbol: 4, extension: 5, "extension-numbers": 6, services: 7 } as const;

export function encodeQuestion(question: Question): Uint8Array {
  const writer = new BinaryWriter().tag(FIELDS[question.ask], WireType.LengthDelimited);
  if (question.ask === "services") return writer.string("*").finish();
  if (question.ask !== "extension") return writer.string(question.name).finish();
  writer.fork().tag(1, WireType.LengthDelimited).string(question.name);
  return writer.tag(2, WireType.Varint).int32(question.number).join().finish();
}

function repeated<T>(at: Cursor, field: number, read: (at: Cursor) => T): T[] {
  const items: T[] = [];
  while (at.next()) if (at.field === field) items.push(read(at));
  return items;
}

function readAnswer(bytes: Uint8Array): Answer {
  let answer: Answer = { kind: "nothing" };
  for (const at = new Cursor(asBuffer(bytes)); at.next();) {
    const body = at.message();
    if (at.field === 4) {
      answer = { kind: "files", files: repeated(body, 1, (file) => Buffer.from(file.bytes())) };
    } else if (at.field === 5) {
      const numbers = repeated(body, 2, (each) => each.numbers()).flat();
      answer = { kind: "extension-numbers", numbers: numbers.filter((each) => each < 2 ** 31) };
    } else if (at.field === 6) {
      const names = repeated(body, 1, (service) => service.message().seek(1)?.text() ?? "");
      answer = { kind: "services", names };
    } else if (at.field === 7) {
      const code = body.seek(1)?.value ?? 0;
      answer = { kind: "error", code, message: body.seek(2)?.text() ?? "" };
    }
  }
  return answer;
}

export function decodeAnswer(bytes: Uint8Array): Answer {
  try {
    return readAnswer(bytes);
  } catch (error) {
    return { kind: "broken", reason: `the answer is malformed (${messageOf(error)})` };
  }
}
