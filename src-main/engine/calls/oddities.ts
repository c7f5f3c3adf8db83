import { describeOddity, type Oddity } from "../../core/codec/print/oddities.ts";

const MOST_WARNINGS = 20;

/** Gathers, once each, where a print differs from the message that it shows. */
export function collectOddities(): {
  onOddity: (oddity: Oddity) => void;
  warnings: () => string[];
} {
  const told = new Set<string>();
  let hasMore = false;
  return {
    onOddity(oddity) {
      const text = describeOddity(oddity, true).replace(
        /^(a|an|the) /,
        (word) => word.charAt(0).toUpperCase() + word.slice(1),
      );
      if (told.size < MOST_WARNINGS) told.add(text);
      else hasMore ||= !told.has(text);
    },
    warnings: () => [...told, ...(hasMore ? ["There is more of this kind."] : [])],
  };
}
