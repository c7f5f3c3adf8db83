// What a schema asks of a request: by proto2's `required`, buf.validate and google.api.field_behavior.
import { type DescField, type DescMessage, getOption, ScalarType } from "@bufbuild/protobuf";
import {
  type FieldRules,
  Ignore,
  message as messageOption,
  oneof as oneofOption,
} from "@bufbuild/protovalidate/gen/buf/validate/validate_pb.js";
import { hasPresence, isRequired } from "./fields.ts";
import { refusesZero, rulesOf } from "./rules.ts";

const FIELD_BEHAVIOR = 1052;
const BEHAVIORS = { REQUIRED: 2, OUTPUT_ONLY: 3 };

export function hasBehavior({ proto }: DescField, behavior: keyof typeof BEHAVIORS): boolean {
  const options = proto.options?.$unknown?.filter(({ no }) => no === FIELD_BEHAVIOR) ?? [];
  // A packed list starts with its length.
  return options.some(({ data }) => data.includes(BEHAVIORS[behavior], data.length > 1 ? 1 : 0));
}

function refusesUnset(field: DescField, rules: FieldRules): boolean {
  if (rules.ignore === Ignore.ALWAYS) return false;
  if (rules.required) return true;
  // The other rules see a field with presence only once it is set.
  if (hasPresence(field) || rules.ignore === Ignore.IF_ZERO_VALUE) return false;
  if (rules.type.case === "repeated") return rules.type.value.minItems > 0;
  if (rules.type.case === "map") return rules.type.value.minPairs > 0;
  return refusesZero(rules, field.scalar ?? ScalarType.INT32);
}

function isNeeded(field: DescField): boolean {
  const rules = rulesOf(field);
  if (isRequired(field) || hasBehavior(field, "REQUIRED")) return true;
  return rules !== undefined && refusesUnset(field, rules);
}

/** The groups of fields of which buf.validate wants one to be set. */
function requiredChoices(type: DescMessage): DescField[][] {
  try {
    const declared = type.oneofs.filter((oneof) => getOption(oneof, oneofOption).required);
    const listed = getOption(type, messageOption).oneof.filter(({ required }) => required);
    return [
      ...declared.map(({ fields }) => fields),
      ...listed.map(({ fields }) => type.fields.filter(({ name }) => fields.includes(name))),
    ];
  } catch {
    // Another option has the same number.
    return [];
  }
}

/** The fields that a message cannot do without, and of any oneof no more than one. */
export function requiredFields(type: DescMessage): DescField[] {
  const needed = type.fields.filter(isNeeded);
  for (const choice of requiredChoices(type)) {
    const first = choice.find(({ deprecated }) => !deprecated) ?? choice[0];
    if (first && !choice.some((field) => needed.includes(field))) needed.push(first);
  }
  return needed.filter(
    (field) => !field.oneof || field === needed.find(({ oneof }) => oneof === field.oneof),
  );
}
