import { WirecallError } from "../../core/errors.ts";
import type { MetadataEntry } from "../../core/settings.ts";

/**
 * Applies the words of a `header` command: `name=value` sets, and `name` removes. Commas part the
 * values of one name, unless `raw` is set.
 */
export function changeHeaders(
  metadata: MetadataEntry[],
  words: string[],
  raw: boolean,
): MetadataEntry[] {
  const changes = new Map<string, string | undefined>();
  let last: string | undefined;
  for (const word of words) {
    const [, spelt, value] = /^([^=]*)=(.*)$/s.exec(word) ?? [];
    // In `authorization=Bearer abc==` the second word belongs to the value.
    if (last !== undefined && (value === undefined || /^=*$/.test(value))) {
      changes.set(last, `${changes.get(last)} ${word}`);
      continue;
    }
    const name = (spelt ?? word).toLowerCase();
    if (!/^[\w.-]+$/.test(name)) {
      const fix = "Write: header name=value";
      throw new WirecallError("usage", `"${name}" is not a header's name.`, { fix });
    }
    if (value === undefined && !metadata.some((entry) => entry.name === name)) {
      const fix = `To set it, write: header ${name}=value`;
      throw new WirecallError("usage", `There is no header ${name} to remove.`, { fix });
    }
    changes.set(name, value);
    if (value !== undefined) last = name;
  }
  const added = [...changes].flatMap(([name, value]) => {
    const values = value === undefined ? [] : raw ? [value] : value.split(",");
    return values.map((each) => ({ name, value: each }));
  });
  return [...metadata.filter(({ name }) => !changes.has(name)), ...added];
}
