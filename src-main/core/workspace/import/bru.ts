import type { Data } from "../files/yaml-nodes.ts";

/** One `name { key: value }` or `name [ a, b ]` of Bruno's .bru format. */
export interface Block {
  name: string;
  pairs: { name: string; value: string; disabled: boolean }[];
  text: string;
}

const BLOCK = /^([\w:-]+)[ \t]*[{[][ \t]*\n(.*?)^[}\]][ \t]*$/gms;
const PAIR = /^[ \t]*(~?)("[^"\n]*"|[^:\n]+):[ \t]*(?:'''[ \t]*\n(.*?)^[ \t]*'''|([^\n]*))/gms;

function outdent(text: string): string {
  const margin = /^[ \t]*/.exec(text)?.[0] ?? "";
  const lines = text.split("\n");
  return lines
    .map((line) => (line.startsWith(margin) ? line.slice(margin.length) : line))
    .join("\n");
}

export function parseBru(source: string): Block[] {
  return [...source.replaceAll("\r\n", "\n").matchAll(BLOCK)].map(([, name = "", text = ""]) => ({
    name,
    text: outdent(text).trim(),
    pairs: [...text.matchAll(PAIR)].map(([, off, key = "", long, short = ""]) => ({
      name: key.trim().replace(/^"(.*)"$/, "$1"),
      value: long === undefined ? short.trim() : outdent(long).trimEnd(),
      disabled: off === "~",
    })),
  }));
}

export function fieldsOf(block: Block | undefined): Data {
  return Object.fromEntries(block?.pairs.map(({ name, value }) => [name, value]) ?? []);
}
