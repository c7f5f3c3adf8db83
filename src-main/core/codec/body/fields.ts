import type { DescExtension, DescField, DescMessage, Registry } from "@bufbuild/protobuf";
import { fieldOf, type FieldPlan, type MessagePlan, planOf } from "../wire/plan.ts";
import type { Language } from "./syntax/tree.ts";

/** What reading a body needs of a message's descriptor. */
export interface Layout {
  plan: MessagePlan;
  names: Record<Language, Map<string, FieldPlan>>;
  required: FieldPlan[];
}

// FeatureSet.FieldPresence, whose module is too large to load for one number.
const [IMPLICIT, LEGACY_REQUIRED] = [2, 3];

const layouts = new WeakMap<DescMessage, Layout>();

export function isRequired(field: DescField | DescExtension): boolean {
  return Number(field.presence) === LEGACY_REQUIRED;
}

/** Whether a server can tell the field's default from a field that is left out. */
export function hasPresence(field: DescField): boolean {
  return Number(field.presence) !== IMPLICIT;
}

/** The name that Wirecall writes for a field. Text format calls a group by its type. */
export function keyOf(field: DescField | DescExtension, language: Language): string {
  if (field.kind === "extension") return `[${field.typeName}]`;
  if (language === "json") return field.jsonName;
  const isGroup = "delimitedEncoding" in field && field.delimitedEncoding;
  return isGroup && field.message?.name.toLowerCase() === field.name
    ? field.message.name
    : field.name;
}

export function layoutOf(type: DescMessage): Layout {
  let layout = layouts.get(type);
  if (layout === undefined) {
    const plan = planOf(type);
    const named = (language: Language): Map<string, FieldPlan> =>
      new Map([
        ...plan.fields.map((field) => [field.desc.name, field] as const),
        ...plan.fields.map((field) => [keyOf(field.desc, language), field] as const),
      ]);
    const required = plan.fields.filter(({ desc }) => isRequired(desc));
    layouts.set(
      type,
      (layout = { plan, names: { json: named("json"), text: named("text") }, required }),
    );
  }
  return layout;
}

/** The field, or the loaded extension, that a key names. */
export function findField(
  layout: Layout,
  key: string,
  language: Language,
  registry: Registry,
): FieldPlan | undefined {
  const field = layout.names[language].get(key);
  if (field !== undefined || !/^\[[\w.]+\]$/.test(key)) return field;
  const extension = registry.getExtension(key.slice(1, -1));
  if (extension?.extendee.typeName !== layout.plan.type.typeName) return undefined;
  return fieldOf(layout.plan, extension.number, registry);
}
