// What a message holds that its printed form does not show as it came. Pure.

export interface Oddity {
  kind:
    | "unknown-field"
    | "missing-type"
    | "entry-field"
    | "wire-type"
    | "utf-8"
    | "non-finite"
    | "empty-value";
  offset: number;
  /** `pkg.Message.field`, or `pkg.Message field 7`. */
  subject: string;
}

const WORDING: Record<Oddity["kind"], string> = {
  "unknown-field": "is not in the schema, and is left out",
  "missing-type": "is of a type that is not loaded, so it is shown as it came, as bytes or numbers",
  "entry-field": "is neither its key nor its value, and is left out",
  "wire-type": "has a value of another type than the schema says, which is shown by field number",
  "utf-8": "holds bytes that are not UTF-8, which are shown as escapes",
  "non-finite": "is NaN or infinite, which JSON lacks, so it is shown as a string",
  "empty-value": "holds nothing, not even null, and is shown as null",
};
/** A reply can hold any number of different unknown fields. */
const MOST_OF_A_KIND = 5;

/** A sentence without its capital. `showsUnknown` is the printer's `unknownFields`. */
export function describeOddity({ kind, subject }: Oddity, showsUnknown = false): string {
  const isShown = kind === "unknown-field" && showsUnknown;
  return `${subject} ${isShown ? "is not in the schema, and is shown by number" : WORDING[kind]}.`;
}

/** Makes an `onOddity` that warns once of each, in one call's replies. */
export function warnOfOddities(
  warn: (text: string, kind: Oddity["kind"]) => void,
  showsUnknown = false,
): (oddity: Oddity) => void {
  let told: Map<Oddity["kind"], string[]> | undefined;
  return (oddity) => {
    told ??= new Map();
    const { kind, subject } = oddity;
    const subjects = told.get(kind) ?? [];
    if (subjects.length >= MOST_OF_A_KIND || subjects.includes(subject)) return;
    told.set(kind, [...subjects, subject]);
    warn(`In the reply, ${describeOddity(oddity, showsUnknown)}`, kind);
  };
}
