import { describe, expect, it } from "vitest";
import { encodeBody, readBody } from "#main/core/codec/body/encode.ts";
import { applyEdits } from "#main/core/codec/body/syntax/edit.ts";
import { toHex } from "#support/wire.ts";
import { schema, sent, typeOf } from "./schemas.ts";

const ALL = "lab.All";
const TEXT = { format: "text" };
const URL = "type.googleapis.com";

describe("JSON", () => {
  it.each([
    ['{"oneInt64": 9007199254740993}', '{"oneInt64":"9007199254740993"}'],
    ['{"one_uint64": "18446744073709551615"}', '{"oneUint64":"18446744073709551615"}'],
    ['{"oneSfixed64": -9223372036854775808}', '{"oneSfixed64":"-9223372036854775808"}'],
    [
      '{"oneInt64": 9.007199254740993e15, "oneInt32": "1e2"}',
      '{"oneInt32":100,"oneInt64":"9007199254740993"}',
    ],
    [
      '{"manyDouble": ["NaN", "-Infinity", "1.5", -0]}',
      '{"manyDouble":["NaN","-Infinity",1.5,-0]}',
    ],
    ['{"manyBytes": ["-_8", "+/8="]}', '{"manyBytes":["+/8=","+/8="]}'],
    ['{"colours": [1, "BLUE", 7]}', '{"colours":["RED","BLUE",7]}'],
    ['{"maybe": 0, "oneInt32": 0, "word": null, "number": 0}', '{"maybe":0,"number":0}'],
    ['{"at": "2026-03-04T13:30:00.5+01:30"}', '{"at":"2026-03-04T12:00:00.500Z"}'],
    ['{"at": "2026-03-04 12:00:00z"}', '{"at":"2026-03-04T12:00:00Z"}'],
    ['{"took": "-0.000000001s"}', '{"took":"-0.000000001s"}'],
    ['{"mask": "a_b, c.dE"}', '{"mask":"aB,c.dE"}'],
    ['{"mask": {"paths": ["a_b"]}}', '{"mask":"aB"}'],
    ['{"struct": {"__proto__": [null, 0, ""]}}', '{"struct":{"__proto__":[null,0,""]}}'],
    [
      `{"any": {"id": 1, "@type": "${URL}/lab.Leaf"}}`,
      `{"any":{"@type":"${URL}/lab.Leaf","id":"1"}}`,
    ],
    ['{"any": {"@type": "x/no.Such", "@value": "CAE="}}', '{"any":{"@type":"x/no.Such","1":1}}'],
    ['\ufeff// a\r\n{/* b */ "manyBool": [true,],\u00a0}\r\n', '{"manyBool":[true]}'],
    ["", "{}"],
  ])("%s is sent as %s", async (text, expected) => {
    expect(await sent(ALL, text)).toBe(expected);
  });

  it("writes fields in the order of their numbers, as other encoders do", async () => {
    const [bytes] = await encodeBody(
      typeOf("old.Old"),
      '{"[old.note]": "n", "extra": {"depth": -1}, "id": 0}',
      schema,
    );
    expect(toHex(bytes)).toBe("08001b08011ca206016e");
  });

  it.each([
    ['{"oneInt32": 2147483648}', /out of range/, 14, /-2147483648 to 2147483647/],
    ['{"oneUint64": -1}', /out of range/, 15, /0 to 18446744073709551615/],
    ['{"oneInt64": 1e999999999}', /out of range/, 14],
    ['{"oneInt32": 1.5}', /whole number/, 14],
    ['{"oneInt32": ""}', /whole number/, 14],
    ['{"oneFloat": 1e39}', /out of range/, 14],
    ['{"oneString": "\\ud800"}', /half of a character/, 15],
    ['{"manyInt32": [1, null]}', /An item of manyInt32 takes a whole number/, 19],
    ['{"byId": {"x": ""}}', /A key of byId/, 11],
    ['{"byId": {"1": "", "1.0": ""}}', /given twice/, 20],
    ['{"at": "2026-02-30T00:00:00Z"}', /takes a time/, 8],
    ['{"at": "0000-01-01T00:00:00Z"}', /takes a time/, 8],
    ['{"took": "315576000001s"}', /takes seconds/, 10],
    ['{"any": {"name": "x"}}', /names no type/, 9],
    ['{"any": {"@type": "x/no.Such"}}', /no message "no.Such"/, 19],
    ['{"any": {"@type": "x/google.protobuf.Duration"}}', /has no "value"/, 19],
    ['{"[old.note]": ""}', /no extension/, 2],
    ['{"oneString": "a', /never closed/, 15],
    ['{"child": {', /never closed/, 11],
    ['{"oneInt32": {{x}}}', /nor a variable/, 14],
    ["```json\n{}\n```", /Markdown code fence/, 1],
    ["{} {}", /takes one message, and the body has 2/, 4],
    ['{"child":'.repeat(100) + "{}" + "}".repeat(100), /limit of 100 levels/, 901],
    ["[".repeat(100_000), /limit of 100 levels/, 203],
  ])("fault %# is refused with its place", async (text, message, column, fix = undefined) => {
    await expect(sent(ALL, text)).rejects.toMatchObject({
      code: "body",
      message: expect.stringMatching(message),
      place: { line: 1, column },
      ...(fix instanceof RegExp && { fix: expect.stringMatching(fix) }),
    });
  });

  it("names the nearest field, on the line and column of a misspelt one", async () => {
    await expect(sent("lab.Leaf", '{\r\n  "nmae": "x"\r\n}')).rejects.toMatchObject({
      message: 'lab.Leaf has no field "nmae".',
      fix: 'Did you mean "name"?',
      place: { line: 2, column: 3 },
    });
  });

  it.each([
    [ALL, '{"at": {"seconds": 1}}', '{"at": "1970-01-01T00:00:01Z"}'],
    [ALL, '{"at": "2026-03-04 12:00"}', '{"at": "2026-03-04T12:00:00Z"}'],
    [ALL, '{"at": 1772625600}', '{"at": "2026-03-04T12:00:00Z"}'],
    [ALL, '{"took": "1h30m"}', '{"took": "5400s"}'],
    [ALL, '{"took": {"seconds": 1, "nanos": 5000000}}', '{"took": "1.005s"}'],
    [ALL, '{"mask": ["a", "b"]}', '{"mask": "a,b"}'],
    [ALL, '{"wrappedInt32": {"value": 5}}', '{"wrappedInt32": 5}'],
    [ALL, '{"oneString": 9007199254740993}', '{"oneString": "9007199254740993"}'],
    [ALL, '{"oneBool": "true"}', '{"oneBool": true}'],
    [ALL, '{"oneBool": True}', '{"oneBool": true}'],
    [ALL, '{"oneDouble": .5}', '{"oneDouble": 0.5}'],
    [ALL, '{"oneBytes": "hi there"}', '{"oneBytes": {"text": "hi there"}}'],
    [ALL, '{"manyString": "a"}', '{"manyString": ["a"]}'],
    [ALL, '{"colour": "none"}', '{"colour": "COLOUR_NONE"}'],
    [ALL, '{"one_stirng": ""}', '{"one_string": ""}'],
    [ALL, '{"word": "", "number": 1}', '{"word": ""}'],
    [ALL, '{"oneBool": true, "one_bool": false}', '{"oneBool": true}'],
    [ALL, '{"any": {"@type": "lab.Leaf"}}', `{"any": {"@type": "${URL}/lab.Leaf"}}`],
    [ALL, '{"oneString": "C:\\docs"}', '{"oneString": "C:\\\\docs"}'],
    [ALL, '{"word": "" "maybe": 1}', '{"word": "", "maybe": 1}'],
    [ALL, '{word: ""}', '{"word": ""}'],
    [ALL, '{"word": “a b”}', '{"word": "a b"}'],
    [ALL, "[{}]", "{}"],
    ["old.Old", '{"name": ""}', '{"name": "", "id": 0}'],
  ])("the quick fix for %s %s gives %s, which is sound", async (name, text, cured) => {
    const [fault] = (await readBody(typeOf(name), text, schema, {})).faults;
    expect(applyEdits(text, fault.quickFixes[0].edits)).toBe(cured);
    await sent(name, cured);
  });

  it("asks the server for a type that an Any names, once", async () => {
    const asked = [];
    const types = {
      registry: { getMessage: (name) => (asked.includes(name) ? typeOf(name) : undefined) },
      fetchType: (name) => Promise.resolve(asked.push(name) > 0),
    };
    const text = '{"any": {"@type": "x/lab.Leaf"}, "child": {"any": {"@type": "x/lab.Leaf"}}}';
    expect(await encodeBody(typeOf(ALL), text, types)).toHaveLength(1);
    expect(asked).toEqual(["lab.Leaf"]);
  });
});

describe("a stream's body", () => {
  it.each([
    '[{"id": 1}, {"id": 2}]',
    '{"id": 1}{"id": 2}',
    '{"id": 1}\n{"id": 2}\n',
    '{"id": 1},\n{"id": 2},',
  ])("may be %j", async (text) => {
    expect(await sent("lab.Leaf", text, { stream: true })).toBe('{"id":"1"}\n{"id":"2"}');
  });

  it.each(["id: 1\n---\nid: 2", "id: 1\x1eid: 2\x1e\n", "id: 1\r\n---\r\nid: 2\r\n"])(
    "may be %j in text format",
    async (text) => {
      expect(await sent("lab.Leaf", text, { ...TEXT, stream: true })).toBe(
        '{"id":"1"}\n{"id":"2"}',
      );
    },
  );

  it("has no message when it is empty", async () => {
    expect(await encodeBody(typeOf(ALL), " // none\n", schema, { stream: true })).toEqual([]);
  });

  it("takes an array as one message where that is the type's form", async () => {
    expect(await sent("google.protobuf.ListValue", "[1, 2] []", { stream: true })).toBe(
      "[1,2]\n[]",
    );
  });
});

describe("text format", () => {
  it.each([
    [
      "one_int64: 0x7fffffffffffffff; one_int32: -010",
      '{"oneInt32":-8,"oneInt64":"9223372036854775807"}',
    ],
    [
      "many_float: [1.5f, -inf, .5, 1e-1] many_float: 2",
      '{"manyFloat":[1.5,"-Infinity",0.5,0.1,2]}',
    ],
    ["one_string: 'caf' # joined\n \"\\303\\251\\n\"", '{"oneString":"café\\n"}'],
    ["one_bytes: '\\xff\\0'", '{"oneBytes":"/wA="}'],
    ["one_bool: t child < colour: RED >", '{"oneBool":true,"child":{"colour":"RED"}}'],
    ["by_id { key: -1 value: 'a' } by_id: [{ value: 'b' }]", '{"byId":{"-1":"a","0":"b"}}'],
    [`any { [${URL}/lab.Leaf] { id: 1 } }`, `{"any":{"@type":"${URL}/lab.Leaf","id":"1"}}`],
  ])("%s is sent as %s", async (text, expected) => {
    expect(JSON.parse(await sent(ALL, text, TEXT))).toEqual(JSON.parse(expected));
  });

  it.each([
    ["\n  one_stirng: ''", /no field "one_stirng"/, 3],
    ["\none_bool: true one_bool: false", /given twice/, 16],
    ["\none_string: '\\xff'", /UTF-8/, 13],
    ["\none_int32 1", /colon is missing/, 1],
    ["\nchild { colour: 'RED' }", /takes a value of lab.Colour/, 17],
    ["\nchild {", /never closed/, 7],
  ])("%j is refused with its place", async (text, message, column) => {
    await expect(sent(ALL, text, TEXT)).rejects.toMatchObject({
      message: expect.stringMatching(message),
      place: { line: 2, column },
    });
  });
});
