// Monaco's own JSON support needs a second worker, and would mark variables and streams as faults.
import { languages } from "monaco-editor/editor";

export type CodeLanguage = "json" | "proto" | "textproto" | "plaintext";

type Rules = languages.IMonarchLanguageRule[];

const VARIABLE = /\{\{\s*(?:=(?:[^{}]|\{[^{}]*\})*|[^\s{}"]+\s*)\}\}/;
const NUMBER: Rules = [[/-?\.?\d[\w.+-]*/, "number"]];
const SLASH_COMMENTS: Rules = [
  [/\/\/.*/, "comment"],
  [/\/\*/, "comment", "@comment"],
];
const STRINGS: Rules = [
  [/"(?:[^"\\{]|\\.)*"/, "string"],
  [/"/, "string", "@string"],
  [/'(?:[^'\\]|\\.)*'/, "string"],
];
const STATES: Record<string, Rules> = {
  comment: [
    [/\*\//, "comment", "@pop"],
    [/[^*]+|\*/, "comment"],
  ],
  // A string that is left open ends with its line.
  string: [
    [/"|\n/, "string", "@pop"],
    [VARIABLE, "variable"],
    [/[^"\\{\n]+|\\.?|\{/, "string"],
  ],
};

const ROOTS: Record<Exclude<CodeLanguage, "plaintext">, Rules> = {
  json: [
    [VARIABLE, "variable"],
    [/"(?:[^"\\]|\\.)*"(?=\s*:)/, "key"],
    ...STRINGS,
    ...SLASH_COMMENTS,
    ...NUMBER,
    [/(?:true|false|null)\b/, "keyword"],
    [/\w+/, ""],
  ],
  textproto: [
    [VARIABLE, "variable"],
    [/#.*/, "comment"],
    [/(?:\w+|\[[\w./-]+\])(?=\s*[:{<])/, "key"],
    ...STRINGS,
    ...NUMBER,
    [/\w+/, "keyword"],
  ],
  proto: [
    ...SLASH_COMMENTS,
    ...STRINGS,
    [/(?:syntax|edition)\b/, "keyword"],
    [/\w+(?=\s*=)/, ""],
    [
      /(?:package|import|public|option|message|enum|service|rpc|returns|stream|oneof|map|group|extend|extensions|reserved|optional|required|repeated|to|max|true|false)(?![\w.])/,
      "keyword",
    ],
    [/(?:double|float|[su]?int(?:32|64)|s?fixed(?:32|64)|bool|string|bytes)(?![\w.])/, "key"],
    ...NUMBER,
    [/[\w.]*\b[A-Z][\w.]*/, "key"],
    [/[\w.]+/, ""],
  ],
};

export function registerGrammars(): void {
  for (const [id, root] of Object.entries(ROOTS)) {
    languages.register({ id });
    languages.setMonarchTokensProvider(id, {
      defaultToken: "",
      includeLF: true,
      tokenizer: { root, ...STATES },
    });
    languages.setLanguageConfiguration(id, {
      comments:
        id === "textproto"
          ? { lineComment: "#" }
          : { lineComment: "//", blockComment: ["/*", "*/"] },
      brackets: [
        ["{", "}"],
        ["[", "]"],
      ],
      autoClosingPairs: ["{}", "[]", '""'].map(([open = "", close = ""]) => ({
        open,
        close,
        notIn: ["string", "comment"],
      })),
    });
  }
}
