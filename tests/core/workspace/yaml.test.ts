import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { toReport } from "#main/core/errors.ts";
import { environmentShape, requestShape, rootShape } from "#main/core/workspace/files/formats.ts";
import { editText } from "#main/core/workspace/files/yaml-edit.ts";
import { parseFile } from "#main/core/workspace/files/yaml-read.ts";

const HANDWRITTEN = `# Owned by payments.

method:   orders.v2.Orders/CreateOrder    # keep v2
x-ticket: {id: 12,  open: yes}
address: 'localhost:1'
tls:
    # from the vault
    ca: certs/root.pem
    pinned: true
metadata:
- {name: x-team, value: payments}   # ours
# The gateway wants this one.
- name: x-zone
  value: "eu"
  note: ask ops
body: |
    // A comment.
    {
      "customerId": 9007199254740993,
      "note": "{{note}}"
    }

expect:              # CEL
    - status == "OK"

    - response.total > 0   # never free
# The end.
`;

const read = (text) => parseFile(text, "r.yaml", requestShape).data;

function edit(change, text = HANDWRITTEN) {
  const data = read(text);
  change(data);
  return editText(text, "r.yaml", requestShape, data);
}

function faultOf(text, shape = requestShape) {
  try {
    parseFile(text, "r.yaml", shape);
  } catch (error) {
    return toReport(error);
  }
}

describe("saving changes only the lines that changed", () => {
  test.each([
    ["a value in quotes", (r) => (r.address = "localhost:2"), "'localhost:1'", "'localhost:2'"],
    ["a nested value", (r) => (r.tls.ca = "b.pem"), "certs/root.pem", "b.pem"],
    [
      "a new nested key",
      (r) => (r.tls.cert = "c.pem"),
      "root.pem\n",
      "root.pem\n    cert: c.pem\n",
    ],
    ["a line of the body", (r) => (r.body = r.body.replace("993", "995")), "993", "995"],
    ["a block entry", (r) => (r.metadata[1].value = "us"), '"eu"', '"us"'],
    ["an entry's first key", (r) => (r.metadata[1].name = "x-z"), "x-zone", "x-z"],
    ["a flow entry", (r) => (r.metadata[0].value = "a"), "payments}   # ours", "a} # ours"],
    ["a removed key", (r) => delete r.address, "address: 'localhost:1'\n", ""],
    ["a removed check", (r) => r.expect.shift(), '    - status == "OK"\n', ""],
    ["an added check", (r) => r.expect.push("true"), "free\n", 'free\n    - "true"\n'],
    ["a new key", (r) => (r.until = { messages: 2 }), "free\n", "free\nuntil:\n  messages: 2\n"],
    ["a new name", (r) => (r.name = "Pay"), "method: ", "name: Pay\nmethod: "],
  ])("%s", (_name, change, old, changed) => {
    expect(edit(change)).toBe(HANDWRITTEN.replace(old, changed));
  });

  test("nothing, when nothing changed", () => {
    expect(edit(() => {})).toBe(HANDWRITTEN);
  });

  test("CRLF stays CRLF", () => {
    const windows = HANDWRITTEN.replaceAll("\n", "\r\n");
    expect(read(windows)).toEqual(read(HANDWRITTEN));
    const changed = edit((r) => (r.body = r.body.replace("993", "995")), windows);
    expect(changed).toBe(windows.replace("993", "995"));
  });

  test("an unknown key outlives the known keys beside it", () => {
    expect(parse(edit((r) => delete r.tls)).tls).toEqual({ pinned: true });
  });

  test("a file written as JSON keeps its unknown keys", () => {
    const text = edit((r) => (r.method = "a/C"), '{"method": "a/B", "owner": "me"}');
    expect(parse(text)).toEqual({ method: "a/C", owner: "me" });
  });

  test("a change that an anchor would spread is refused", () => {
    const text = "address: &host a\nauthority: *host\n";
    expect(() => edit((r) => (r.address = "b"), text)).toThrow(/would alter other values/);
  });

  test("an alias under a key of the user's own is not left dangling", () => {
    const text = "address: &host a\nx-copy: *host\n";
    for (const change of [(r) => (r.address = "b"), (r) => delete r.address]) {
      expect(() => edit(change, text)).toThrow(/would alter other values/);
    }
  });

  test("rows that are swapped take their comments and keys along", () => {
    const [first, second] = [
      "- {name: x-team, value: payments}   # ours\n",
      '# The gateway wants this one.\n- name: x-zone\n  value: "eu"\n  note: ask ops\n',
    ];
    expect(edit((r) => r.metadata.reverse())).toBe(
      HANDWRITTEN.replace(first + second, second + first),
    );
  });

  test("a merged value is overridden, and its source stays", () => {
    const text = "x-base: &base\n  tls: { ca: a, x-id: 007 }\n  deadline: 1\n<<: *base\n";
    expect(edit((r) => ([r.tls.ca, r.deadline] = ["b", undefined]), text)).toBe(
      `${text}tls: { ca: b, x-id: 007 }\ndeadline: null\n`,
    );
  });

  test("a new file reads as a person would write it", () => {
    const request = {
      expect: ['status == "OK"'],
      body: '{"id": {{id}} ',
      metadata: [{ name: "a", value: "{{b}}" }],
      method: "a.B/C",
    };
    expect(editText("", "r.yaml", requestShape, request)).toBe(
      'method: a.B/C\nmetadata:\n  - { name: a, value: "{{b}}" }\nbody: |-\n  {"id": {{id}} \nexpect:\n  - status == "OK"\n',
    );
  });

  const pieces = [
    "\n",
    "\n",
    " ",
    "  ",
    "\t",
    "#",
    ": ",
    "- ",
    "{",
    "}",
    '"',
    "'",
    "\\",
    "a",
    "007",
    "null",
    "é",
    "\r",
    "---",
    "|",
    "<<<<<<< a",
    "\u0085",
  ];
  const text = fc.oneof(
    fc.string({ unit: fc.constantFrom(...pieces) }),
    fc.string({ unit: "binary" }),
  );
  const some = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
  const request = some({
    method: text,
    tls: some({ ca: text, insecure: fc.boolean() }),
    metadata: fc.array(fc.record({ name: text, value: text }, { noNullPrototype: true }), {
      maxLength: 3,
    }),
    body: text,
    expect: fc.array(text, { maxLength: 3 }),
    capture: fc.dictionary(fc.constantFrom("a", "b", "1", "no"), text, { noNullPrototype: true }),
  });

  test("any series of saves reads back exactly, and keeps the comments and unknown keys", () => {
    fc.assert(
      fc.property(fc.array(request, { minLength: 1, maxLength: 3 }), (versions) => {
        let file = HANDWRITTEN;
        for (const version of versions) {
          file = editText(file, "r.yaml", requestShape, version);
          expect({ tls: {}, ...read(file) }).toEqual({ tls: {}, ...version });
        }
        expect(file).toMatch(
          /^# Owned by payments.\n[^]*x-ticket: {id: 12, {2}open: yes}\n[^]*# The end.\n$/,
        );
      }),
      { numRuns: 120 },
    );
  });
});

describe("reading", () => {
  test("a value keeps the digits that were typed", () => {
    const text = "variables:\n  id: 9007199254740993\n  zip: 007\n  v: 1.10\n  on: true\n  none:\n";
    expect(parseFile(text, "e.yaml", environmentShape).data.variables).toEqual({
      id: "9007199254740993",
      zip: "007",
      v: "1.10",
      on: "true",
      none: "",
    });
  });

  test.each([
    ["method: a\n<<<<<<< HEAD\nbody: a\n=======\nbody: b\n>>>>>>> x\n", 2, /merge conflict/],
    ["method: a\nbody: |\n  {\n<<<<<<< HEAD\n  }\n", 4, /merge conflict/],
    ["method: a\rbody: b\r", 1, /end in CR alone/],
    ["method: a\n\tbody: b\n", 2, /not valid YAML/],
    ["method: a\nmethod: b\n", 2, /"method" is given twice/],
    ["method: a\naddress: {{host}}\n", 2, /"address" must be text/],
    ["method: a\ndeadline: 5s\n", 2, /"deadline" must be a number/],
    ["method: a\nprotocol: http\n", 2, /must be grpc or grpc-web/],
    ["method: a\nauth:\n  type: bearer\n", 3, /"auth.token" is missing/],
    ["method: a\nauth:\n  type: magic\n", 3, /"auth.type" must be none or bearer/],
    ["method: a\nexpect: status\n", 2, /"expect" must be a list/],
    ["method: a\ntls: *nowhere\n", 2, /\*nowhere/],
    ["- a\n", 1, /The file must be a set of keys/],
  ])("%j is refused at line %i", (text, line, message) => {
    expect(faultOf(text)).toMatchObject({
      place: { file: "r.yaml", line },
      message: expect.stringMatching(message),
    });
  });

  test("a newer format is refused by number, whatever else it holds", () => {
    expect(faultOf("version: 2\ndefaults: []\n", rootShape).message).toBe(
      "The workspace has format 2, and this Wirecall reads up to 1.",
    );
  });

  test("a misspelt key gets a warning with the nearest name", () => {
    const { warnings } = parseFile("x-mine: 1\nexpcet: []\n", "r.yaml", requestShape);
    expect(warnings).toMatchObject([{ fix: 'Did you mean "expect"?', place: { line: 2 } }]);
  });
});
