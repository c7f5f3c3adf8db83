// The ways in which YAML drops or changes a check.
import { describe, expect, test } from "vitest";
import { toReport } from "#main/core/errors.ts";
import { refuseDoubtful } from "#main/core/workspace/files/doubts.ts";
import { environmentShape, folderShape, requestShape } from "#main/core/workspace/files/formats.ts";
import { parseFile } from "#main/core/workspace/files/yaml-read.ts";

const read = (text, shape = requestShape) => parseFile(text, "r.yaml", shape);

/** `line: message fix` of what a function throws. */
function thrown(action) {
  try {
    action();
  } catch (error) {
    const { place, message, fix = "" } = toReport(error);
    return `${place.line}: ${message} ${fix}`;
  }
}

describe("a file is refused, with the cause and its line", () => {
  test.each([
    ["expect:\n  - a\n  - !has(response.name)\n", /^3: "expect\[1]" starts with !.*quotes/],
    ["expect:\n  - ! has(response.name)\n", /^2: .*starts with !/],
    ["expect:\n  - !!has(response.name)\n", /^2: .*starts with !/],
    ["expect:\n  - !(a == b)\n", /^2: .*starts with !/],
    ["expect:\n  - !has(a.b) && c\n", /^2: .*starts with !/],
    ["expect:\n  - !a || b\n", /^2: .*starts with !/],
    ["expect:\n  - !a.exists(t, t == 1)\n", /^2: .*starts with !/],
    ["expect: [a, !b]\n", /^1: .*starts with !/],
    ["expect: !has(a.b)\n", /^1: "expect" starts with !/],
    ["capture:\n  gone: !has(a.b)\n", /^2: "capture.gone" starts with !/],
    ["auth: { type: bearer, token: !secret x }\n", /^1: "auth.token" starts with !/],
    ["expect:\n  - a\n  - && b\n", /^3: .*starts with &&/],
    ["expect:\n  - *a == 1\n", /^2: .*starts with \*/],
    ["expect:\n  - a ? b : c\n", /^2: .*holds ": "/],
    ['expect:\n  - a == "b: c"\n', /^2: .*holds ": "/],
    ["capture:\n  id: a ? b : c\n", /^2: .*holds ": "/],
    ['expect:\n  - "a" in b\n', /^2: .*starts with "/],
    ["expect:\n  - [1] == b\n", /^2: .*starts with \[/],
    ["expect: a == 1\n", /^1: "expect" must be a list. Start each/],
    ["expect:\n  a: 1\n", /^2: "expect" must be a list/],
    ["capture:\n  - id: a\n", /^2: "capture" must be a set of keys/],
    ["expect: [a]\nbody: b\nexpect: [c]\n", /^3: .*given twice/],
    ["capture:\n  id: a\n  id: b\n", /^3: .*given twice/],
    ["method: a\n---\nexpect: [a]\n", /^2: .*several documents/],
    ["deadline: {{wait}}\n", /^1: .*starts with {{ needs quotes/],
    ["<<: a\n", /^1: "<<" takes the alias/],
    ["x-a: &a\n  <<: *a\n<<: *a\n", /^2: .*into itself/],
    ["x-a: &a { deadline: soon }\n<<: *a\n", /^1: "deadline" must be a number/],
    ["snapshot:\n  ignore: id\n", /^2: "snapshot.ignore" must be a list/],
    ["snapshot: yes\n", /^1: "snapshot" must be true or false/],
    ["```yaml\nmethod: a\n```\n", /^1: .*Markdown fence/],
    ["Here it is:\n\n```\nmethod: a\n```\n", /^3: .*Markdown fence/],
    ["tls:\n\u00a0\u00a0ca: a\n", /^2: .*no-break space \(U\+00A0\)/],
    ["method:\u00a0a\nbody: b\n", /^1: .*no-break space/],
    ["body: |\n  \u00a0a\nexpect:\n  -\u00a0a\n", /^4: .*no-break space/],
    ["tls:\n  enabled: true\u00a0\n", /^2: .*no-break space/],
    ["\u200bexpect: [a]\n", /^1: .*invisible character \(U\+200B\)/],
  ])("%j", (text, fault) => {
    expect(thrown(() => read(text))).toMatch(fault);
  });
});

describe("a file opens, but a run fails it", () => {
  test.each([
    ["expects: [a]\n", /^1: .*Did you mean "expect"/],
    ["Expect: [a]\n", /"expect"/],
    ["assertions: [a]\n", /"expect"/],
    ["captures: { a: b }\n", /"capture"/],
    ["untill: { messages: 1 }\n", /"until"/],
    ["until: { message: 1 }\n", /"messages"/],
    ["snapshots: true\n", /"snapshot"/],
    ["snapshot: { ignores: [a] }\n", /"ignore"/],
    ["need: [a]\n", /"needs"/],
    ["date: rows.csv\n", /"data"/],
    [`${[...Array(30).keys()].map((n) => `k${n}: 1\n`).join("")}expects: [a]\n`, /^31: /],
    ["tls:\n  ca: a\n  expect: [a]\n", /^3: "expect" has no effect here/],
    ["metadata:\n  - name: a\n    value: b\n    capture: { a: b }\n", /^4: "capture" has no/],
    ["tests:\n  expect: [a]\n", /^2: "expect" has no effect here/],
    ["description: |\n  A note.\n  expect:\n    - a\n", /^3: "expect" is indented/],
    ["expect:\n  - a\n  -\n", /^3: .*empty/],
    ["expect:\n  - # a == 1\n", /^2: .*empty/],
    ["expect:\n  - &a\n", /^2: .*empty/],
    ["capture:\n  id:\n", /^2: .*empty/],
    ["capture: { id: a, b }\n", /^1: .*empty/],
    ['expect:\n  - a == "b #1"\n', /^2: .*start of a comment/],
    ["expect:\n  - a != 1\n    - b != 2\n", /^2: .*indented too far/],
    ["expect:\n  - >\n    a // why\n    && b\n", /^2: .*\/\/ comment/],
    ["defaults:\n  expect: [a]\n", /^2: .*belongs in a request's file/, folderShape],
    ["expect: [a]\n", /^1: .*belongs in a request's file/, folderShape],
    ["needs: [a]\n", /^1: .*or a folder.yaml/, environmentShape],
  ])("%j", (text, fault, shape = requestShape) => {
    const { warnings } = read(text, shape);
    expect(thrown(() => refuseDoubtful(warnings))).toMatch(fault);
  });
});

test("what is written with care is read as written, and passes", () => {
  const { data, warnings } = read(`date: 2030-01-31
x-parked: { expect: [z] }
tls: { enabled: TRUE }
snapshot: { ignore: [id] }
body: |
  \u00a0{}
expect:
  - '!has(a.b)'
  - a == "https://b#c" # why
  - a == "https://b" &&
    b
  - &one !!str 1 == 1
  - |
    a // why
    && b
`);
  expect(data).toMatchObject({ tls: { enabled: true }, snapshot: { ignore: ["id"] } });
  expect(data.expect).toEqual([
    "!has(a.b)",
    'a == "https://b#c"',
    'a == "https://b" && b',
    "1 == 1",
    "a // why\n&& b\n",
  ]);
  expect(warnings).toMatchObject([{ message: expect.stringContaining('"date"') }]);
  expect(thrown(() => refuseDoubtful(warnings))).toBeUndefined();
});

describe("merge keys", () => {
  const bases = "x-a: &a { expect: [a], deadline: 1 }\nx-b: &b { <<: *a, deadline: 2, body: b }\n";

  test("bring in keys, of which one's own and then the earlier win", () => {
    const { data, warnings } = read(`${bases}body: own\n<<: [*b, *a]\n`);
    expect([data, warnings]).toEqual([{ expect: ["a"], deadline: 2, body: "own" }, []]);
  });

  test("can bring the type of an auth", () => {
    const text = "x-a: &a { type: bearer, token: a }\nauth: { <<: *a, token: b }\n";
    expect(read(text).data.auth).toEqual({ type: "bearer", token: "b" });
  });

  test("warn of checks that are replaced", () => {
    expect(read(`${bases}<<: *a\nexpect: [own]\n`).warnings).toMatchObject([
      { message: expect.stringContaining("does not run"), place: { line: 4 } },
    ]);
  });
});

describe("size", () => {
  test("20,000 aliases are read", () => {
    const text = `x-a: &a a == 1\nexpect:\n${"  - *a\n".repeat(20_000)}`;
    expect(read(text).data.expect).toEqual(Array(20_000).fill("a == 1"));
  });

  test("merges that double are read once", () => {
    const levels = [...Array(60).keys()].map(
      (n) => `x-${n + 1}: &a${n + 1} { <<: [*a${n}, *a${n}] }`,
    );
    const text = `x-0: &a0 { body: a }\n${levels.join("\n")}\n<<: *a60\n`;
    expect(read(text).data).toEqual({ body: "a" });
  });

  test("what aliases stand for has a limit", () => {
    const text = `x-a: &a ${"a".repeat(100_000)}\nexpect: [${"*a,".repeat(5000)}]`;
    expect(() => read(text)).toThrow("aliases stand for more than the limit of 16 MiB");
  });

  test("a flow list of 3 MiB has a limit", () => {
    expect(() => read(`expect: [${"1,".repeat(1_500_000)}]`)).toThrow("1,000,000 YAML tokens");
  });
});
