import type { MetadataEntry } from "#main/core/settings.ts";
import { metadataProblem } from "#main/core/transport/metadata-rules.ts";
import { fillKnown, type KnownVariable } from "#main/engine/editor/variables.ts";

export interface RowFault {
  part: "name" | "value";
  text: string;
}

/** One `name: value` a line. A row that is off starts with `#`. */
export function toLines(entries: MetadataEntry[]): string {
  return entries
    .map(({ name, value, disabled }) => `${disabled ? "# " : ""}${name}: ${value}`)
    .join("\n");
}

/** Also reads what people paste: curl's `-H 'name: value' \`, and the members of a JSON object. */
export function fromLines(text: string): MetadataEntry[] {
  return text.split(/\r\n?|\n/).flatMap((line) => {
    const [, off, rest = ""] = /^\s*(#|\/\/)?\s*(.*)$/s.exec(line) ?? [];
    const flag = /^(?:-H|--?header|-rpc-header)\s+(["'])(.*)\1\s*\\?\s*$/.exec(rest)?.[2];
    const member = /^"([^"]*)"\s*:\s*"([^"\\]*)",?\s*$/.exec(rest);
    const content = (member ? `${member[1]}:${member[2]}` : (flag ?? rest)).trim();
    if (/^[{}]?$/.test(content)) return [];
    // The colon that starts a name such as :authority does not end it.
    const colon = content.indexOf(":", /^:\w/.test(content) ? 1 : 0);
    const [name, value] =
      colon === -1 ? [content, ""] : [content.slice(0, colon), content.slice(colon + 1)];
    return [{ name: name.trim(), value: value.trim(), ...(off && { disabled: true }) }];
  });
}

/** Each row's fault, by the rules that a call applies. What a variable hides is taken on trust. */
export function faultsOf(
  entries: MetadataEntry[],
  variables: KnownVariable[] | undefined,
): (RowFault | undefined)[] {
  const earlier: MetadataEntry[] = [];
  return entries.map((entry) => {
    if (entry.disabled) return undefined;
    if (entry.name.trim() === "")
      return entry.value ? { part: "name", text: "A row with no name is not sent." } : undefined;
    const [name, value] = [
      fillKnown(entry.name, "plain", variables),
      fillKnown(entry.value, "plain", variables),
    ];
    const unknown = name.faults[0] ?? value.faults[0];
    if (unknown)
      return { part: name.faults[0] ? "name" : "value", text: `${unknown.message} ${unknown.fix}` };
    if (name.open.length > 0) return undefined;
    const filled = { name: name.text, value: value.open.length > 0 ? "" : value.text };
    const problem = metadataProblem(filled, earlier);
    earlier.push(filled);
    return problem && { part: problem.part, text: `${problem.message} ${problem.fix}` };
  });
}
