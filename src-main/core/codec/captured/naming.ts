import type { DescMessage } from "@bufbuild/protobuf";
import { WirecallError } from "../../errors.ts";
import type { Schema, Types } from "../../schema/schema.ts";
import type { BodyShape } from "./content-type.ts";
import type { Subject } from "./registry.ts";

/** The type that gives a body's fields their names. */
export interface Naming {
  type: DescMessage | undefined;
  types: Types;
  /** Why the type that was asked for is not there. */
  failure?: WirecallError;
}

/** `pkg.Service/Method`, whatever prefix, query or last slash stands around it. */
export function methodIn(path: string): string {
  const segments = path
    .trim()
    .replace(/[?#].*/s, "")
    .split("/");
  return segments.filter(Boolean).slice(-2).join("/");
}

export async function findNaming(
  schema: Schema,
  subject: Subject,
  { codec, typeName }: BodyShape,
): Promise<Naming> {
  if (codec === "json") return { type: undefined, types: schema };
  const name = subject.type || (subject.method ? undefined : typeName);
  try {
    if (name) return { type: await schema.message(name), types: schema };
    if (!subject.method) return { type: undefined, types: schema };
    const method = await schema.method(methodIn(subject.method));
    return { type: subject.request ? method.input : method.output, types: schema };
  } catch (failure) {
    if (!(failure instanceof WirecallError) || failure.code === "cancelled") throw failure;
    return { type: undefined, types: schema, failure };
  }
}
