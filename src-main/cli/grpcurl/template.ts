// grpcurl's -msg-template: every message set, and one item in each list and map.
import type { DescMessage } from "@bufbuild/protobuf";
import { encodeBody } from "../../core/codec/body/encode.ts";
import { type FieldPlan, type MessagePlan, planOf } from "../../core/codec/wire/plan.ts";
import type { Types } from "../../core/schema/schema.ts";
import {
  decode,
  type Decoded,
  emptyMessage,
  entryPlan,
  type Value,
  zeroOf,
} from "./format/decoded.ts";
import { formatJson } from "./format/json.ts";
import { formatText } from "./format/text.ts";

// Types that refer to one another many times over would otherwise fill the memory.
const MOST_MESSAGES = 100_000;

/** What scripts that read a template expect to find in these types. */
const SAMPLES = {
  Any: { "@type": "type.googleapis.com/google.protobuf.Empty" },
  Struct: { "google.protobuf.Struct": "supports arbitrary JSON objects" },
  Value: { "google.protobuf.Value": "supports arbitrary JSON" },
  ListValue: [{ "google.protobuf.ListValue": "is an array of arbitrary JSON values" }],
};

async function samplesOf(types: Types): Promise<Map<string | undefined, Decoded>> {
  const samples = new Map<string | undefined, Decoded>();
  for (const [name, json] of Object.entries(SAMPLES)) {
    const type = types.registry.getMessage(`google.protobuf.${name}`);
    const [bytes] = type ? await encodeBody(type, JSON.stringify(json), types) : [];
    if (type && bytes) samples.set(name, decode(type, bytes, types));
  }
  return samples;
}

export async function messageTemplate(
  root: DescMessage,
  types: Types,
  format: "json" | "text",
): Promise<string> {
  const samples = await samplesOf(types);
  let left = MOST_MESSAGES;

  /** `path` has the messages and the map fields that are being filled. */
  function itemOf(field: FieldPlan, path: unknown[]): Value {
    const entry = entryPlan(field);
    if (entry) return fill(entry, entry.fields, field.desc, path);
    return field.message ? messageOf(field.message, path) : field.enum ? 0 : zeroOf(field);
  }

  function fill(plan: MessagePlan, fields: FieldPlan[], key: unknown, path: unknown[]): Decoded {
    const message = emptyMessage(plan);
    if (path.includes(key) || left-- <= 0) return message;
    for (const field of fields.filter(({ shape, message: type }) => shape !== "single" || type)) {
      // Of a oneof's messages, the last one stays.
      for (const set of message.fields.keys())
        if (set.oneof && set.oneof === field.oneof) message.fields.delete(set);
      message.fields.set(field, [itemOf(field, [...path, key])]);
    }
    return message;
  }

  function messageOf(type: DescMessage, path: unknown[]): Decoded {
    const plan = planOf(type);
    const declared = type.fields.flatMap(({ number }) => plan.byNumber.get(number) ?? []);
    return samples.get(plan.wellKnown) ?? fill(plan, declared, type, path);
  }

  const template = messageOf(root, []);
  if (format === "text") return formatText(template, types);
  return formatJson(template, { registry: types.registry, emitDefaults: true });
}
