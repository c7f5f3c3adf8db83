// Reads Bruno's .bru format, into the shape of its YAML, so that one reader serves both.
import { WirecallError } from "../../errors.ts";
import type { Data } from "../files/yaml-nodes.ts";

/** One `name { key: value }` or `name [ a, b ]`. */
interface Block {
  name: string;
  text: string;
}

interface Pair {
  name: string;
  value: string;
  disabled: boolean;
}

const FREE_TEXT = /^(script|tests|docs|example|body(?!:grpc))/;
const ANNOTATION = String.raw`^[ \t]*@[^\s():]+(?:\((?:'''.*?'''|"(?:\\.|[^"\\])*"|'[^']*'|[^)]*)\))?[ \t]*$`;
const PAIR = new RegExp(
  String.raw`${ANNOTATION}|^[ \t]*(~?)("(?:\\"|[^"\n])*"|[^:\n]+):[ \t]*(?:'''(?:[ \t]*\n)?(.*?)'''|([^\n]*))`,
  "gms",
);

function outdent(text: string): string {
  const margin = /^[ \t]*/.exec(text)?.[0] ?? "";
  const lines = text
    .split("\n")
    .map((line) => (line.startsWith(margin) ? line.slice(margin.length) : line));
  return lines.join("\n").trimEnd();
}

function parseBlocks(source: string, file: string): Block[] {
  const blocks: Block[] = [];
  const lines = source.split(/\r\n?|\n/);
  for (let at = 0; at < lines.length; at++) {
    const refuse = (message: string): never => {
      throw new WirecallError("file", message, { place: { file, line: at + 1 } });
    };
    const line = lines[at]?.trim() ?? "";
    if (line === "") continue;
    const [, name = "", mark, rest = ""] =
      /^([\w:-]+)\s*([{[])\s*([}\]]?)$/.exec(line) ??
      /^(\w+)(:) *(.*)$/.exec(line) ??
      refuse("The file is not valid Bru: a block should start here.");
    if (mark === ":" || rest) {
      blocks.push({ name, text: mark === ":" ? rest : "" });
      continue;
    }
    const closing = mark === "{" ? /^\}\s*$/ : /^\s*\]\s*$/;
    let [end, isQuoted] = [at + 1, false];
    for (; end < lines.length && (isQuoted || !closing.test(lines[end] ?? "")); end++)
      if (!FREE_TEXT.test(name) && (lines[end] ?? "").split("'''").length % 2 === 0)
        isQuoted = !isQuoted;
    if (end === lines.length) refuse(`The file is not valid Bru: the block ${name} is not closed.`);
    blocks.push({ name, text: lines.slice(at + 1, end).join("\n") });
    at = end;
  }
  return blocks;
}

function pairsOf(text = ""): Pair[] {
  return [...text.matchAll(PAIR)].flatMap(([, off, key, long, short = ""]) => {
    if (key === undefined) return [];
    const name = key.trim().replace(/^"(.*)"$/, "$1");
    return {
      name,
      value: long === undefined ? short.trim() : outdent(long),
      disabled: off === "~",
    };
  });
}

const fieldsOf = (text?: string): Data =>
  Object.fromEntries(
    pairsOf(text).flatMap(({ name, value, disabled }) => (disabled ? [] : [[name, value]])),
  );

/** A block that it does not know keeps its name, for the report. */
export function parseBru(source: string, file: string): Data {
  let blocks = parseBlocks(source, file);
  function take(pattern: RegExp): Block[] {
    const taken = blocks.filter(({ name }) => pattern.test(name));
    blocks = blocks.filter((block) => !taken.includes(block));
    return taken;
  }
  const one = (pattern: RegExp): string | undefined => take(pattern)[0]?.text;
  const [meta, grpc, docs] = [one(/^meta$/), one(/^grpc$/), one(/^docs$/)];
  const { auth: named = fieldsOf(one(/^auth$/)).mode, ...call } = fieldsOf(grpc);
  const mode = typeof named === "string" ? named : "";
  // The blocks of the other kinds of auth are kept by Bruno, and not used.
  const auths = take(mode === "oauth2" ? /^auth:[\w-]+$/ : /^auth:/);
  const auth = { ...fieldsOf(auths.find(({ name }) => name === `auth:${mode}`)?.text), type: mode };
  const metadata = take(/^(metadata|headers)$/).flatMap(({ text }) => pairsOf(text));
  const runtime = {
    scripts: take(/^(script|tests|assert|vars:post)/).filter(({ text }) => text.trim()),
    variables: pairsOf(one(/^vars:pre-request$/)),
  };
  const message = take(/^body:grpc$/).map(({ text }) => ({ message: fieldsOf(text).content }));
  const secrets = one(/^vars:secret$/)
    ?.replace(new RegExp(ANNOTATION, "gms"), "")
    .match(/[^\s,]+/g);
  const variables = [
    ...pairsOf(one(/^vars$/)),
    ...(secrets ?? []).map((name) => ({
      name: name.replace(/^~/, ""),
      secret: true,
      disabled: name.startsWith("~"),
    })),
  ];
  return {
    ...Object.fromEntries(blocks.map(({ name, text }) => [name, text])),
    info: meta === undefined ? undefined : fieldsOf(meta),
    docs: docs && outdent(docs),
    variables,
    ...(grpc === undefined
      ? { request: { auth, metadata, ...runtime } }
      : { grpc: { ...call, auth, metadata, message }, runtime }),
  };
}
