import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { echo, failing, useRuns } from "#support/runs.ts";

const { served, run } = useRuns();

const UPDATE = { updateSnapshots: true };
const saved = (root, name = "a.yaml") => readFileSync(join(root, "replies", name), "utf8");
const rewrite = (root, request) =>
  writeFileSync(join(root, "requests/a.yaml"), JSON.stringify(request));

/** Saves the reply of one request, and compares that of another with it. */
async function compare(before, after, snapshot: unknown = true) {
  const root = served({ a: { ...before, snapshot } });
  expect((await run(root, "", UPDATE)).lines).toEqual(["passed a"]);
  rewrite(root, { ...after, snapshot });
  const { why, lines } = await run(root);
  expect(lines).toEqual([why ? "failed a" : "passed a"]);
  return why.split("\n  ").slice(1);
}

describe("a snapshot", () => {
  test("that is missing fails, and is written only when asked for", async () => {
    const root = served({ a: echo('{"id": 9007199254740993}', { snapshot: true }) });
    expect((await run(root)).why).toBe("expected a snapshot, and there is no replies/a.yaml");
    expect(existsSync(join(root, "replies"))).toBe(false);
    await run(root, "", UPDATE);
    expect(saved(root)).toBe(
      'method: playground.v1.Playground/Echo\nbody: |\n  {\n    "id": "9007199254740993"\n  }\nstatus: OK\n',
    );
  });

  test("shows each difference by its path, to the last digit", async () => {
    const before = echo('{"id": 9007199254740993, "tags": ["a", "b"], "scores": {"x y": 1}}');
    const after = echo(
      '{"id": 9007199254740992, "tags": ["a"], "scores": {"x y": 2}, "flag": true}',
    );
    expect(await compare(before, after)).toEqual([
      'response.id is "9007199254740992", and the snapshot has "9007199254740993"',
      'response.tags[1] is absent, and the snapshot has "b"',
      'response.scores["x y"] is 2, and the snapshot has 1',
      "response.flag is true, and the snapshot has none",
    ]);
  });

  test("minds the order of a list, and not that of a map", async () => {
    const [ab, ba] = [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
    ];
    const withMaps = (map) => echo({ scores: map, wellKnown: { data: map } });
    expect(await compare(withMaps(ab), withMaps(ba))).toEqual([]);
    expect(await compare(echo({ tags: ["a", "b"] }), echo({ tags: ["b", "a"] }))).toHaveLength(2);
  });

  test.each([
    ["samples.wellKnown.at", 1],
    ["samples.well_known.at", 1],
    ["response.samples[*].wellKnown", 1],
    ["samples[0].wellKnown.at", 2],
    ["**.at", 1],
    ["samples.*.*", 0],
    ["at", 3],
  ])("that ignores %s leaves %d differences", async (path, count) => {
    const collect = (day, text) => ({
      method: "Playground/Collect",
      body: JSON.stringify(
        [1, 2].map((n) => ({
          wellKnown: { at: `2026-01-0${day}T00:00:00Z` },
          text: n === 1 ? text : "",
        })),
      ),
    });
    expect(await compare(collect(1, "a"), collect(2, "b"), { ignore: [path] })).toHaveLength(count);
  });

  test("holds a stream's messages and its status", async () => {
    const count = (body) => ({ method: "Playground/Count", body: JSON.stringify(body) });
    expect(await compare(count({ count: 2, endCode: 9 }), count({ count: 2, endCode: 9 }))).toEqual(
      [],
    );
    expect(await compare(count({ count: 2 }), count({ count: 3 }))).toEqual([
      'responses[2] is {"number": 3}, and the snapshot has none',
    ]);
    expect(
      await compare(count({ count: 2, padding: 1 }), count({ count: 2 }), { ignore: ["padding"] }),
    ).toEqual([]);
    expect((await compare(count({ count: 2 }), count({ count: 2, endCode: 9 })))[0]).toBe(
      'status is "FAILED_PRECONDITION", and the snapshot has "OK"',
    );
  });

  test("holds an error's message and details", async () => {
    const [gone, lost] = [failing(5, {}, "gone"), failing(5, {}, "lost")];
    expect(await compare(gone, lost)).toEqual([
      'statusMessage is "lost", and the snapshot has "gone"',
    ]);
    expect(await compare(gone, lost, { ignore: ["statusMessage"] })).toEqual([]);
  });

  test("keeps any text of a server's as text", async () => {
    const root = served({
      a: echo({ text: "{{said}}", scores: { "{{said}}": 1 } }, { snapshot: true }),
      b: failing(5, { snapshot: true }, "!{{said}}!"),
    });
    const parts = fc.constantFrom(
      "{{",
      "}}",
      "{",
      "=",
      " ",
      "said",
      "$uuid",
      "$braces",
      '"',
      "\\",
      "\n",
      "//",
      "#",
      "\u2028",
    );
    const property = fc.asyncProperty(fc.string({ unit: parts, maxLength: 8 }), async (said) => {
      const given = new Map([["said", said]]);
      await run(root, "", { ...UPDATE, given });
      expect((await run(root, "", { given })).why).toBe("");
    });
    await fc.assert(property, {
      seed: 17,
      numRuns: 30,
      examples: [["{{nope}}"], ["{{= 1 + 1}}"], ["{{{nope}}}"]],
    });
  });

  test("written by hand may use variables, the request, and any spelling that a body takes", async () => {
    const body = '{"text": "{{= request.text}}", "id": {{id}}, "well_known": {}, "flag": false}';
    const request = echo(
      { text: "hi", id: 7, wellKnown: {} },
      { snapshot: true, capture: { id: "response.id" } },
    );
    expect((await run(served({ a: request, "replies/a.yaml": { body } }))).why).toBe("");
  });

  test("is left alone while it matches, and keeps its comments and other keys when it does not", async () => {
    const text = '# Mine.\nwhen: request.flag\nbody: \'{"text": "a", "id": "1"}\'\n';
    const snapshot = { ignore: ["id"] };
    const root = served({ a: echo({ text: "a", id: 2 }, { snapshot }), "replies/a.yaml": text });
    await run(root, "", UPDATE);
    expect(saved(root)).toBe(text);
    rewrite(root, echo({ text: "b" }, { snapshot }));
    await run(root, "", UPDATE);
    expect(saved(root)).toMatch(/^# Mine\.\n.*when: request\.flag\n/s);
    expect((await run(root)).lines).toEqual(["passed a"]);
  });

  test.each([
    ["fails another check", echo({}, { expect: ["response.flag"] })],
    ["ran out of time", { ...failing(5), body: '{"delay": "9s"}', deadline: 0.1 }],
  ])("is not made of a call that %s", async (_, request) => {
    const root = served({ a: { ...request, snapshot: true } });
    expect((await run(root, "", UPDATE)).lines).toEqual(["failed a"]);
    expect(existsSync(join(root, "replies"))).toBe(false);
  });

  test("that cannot be read fails, with its file", async () => {
    const root = served({ a: echo({}, { snapshot: true }), "replies/a.yaml": "body: '{'" });
    expect((await run(root)).why).toContain("replies/a.yaml: This { is never closed.");
  });

  test("is kept for each row, unless the request's own fits them all", async () => {
    const files = {
      a: echo({ text: "{{t}}" }, { snapshot: true, data: "r.csv" }),
      "r.csv": "t\nx\ny",
    };
    const root = served(files);
    await run(root, "", UPDATE);
    expect(saved(root, "a.rows/2.yaml")).toContain('"y"');
    const both = ["passed a [row 1]", "passed a [row 2]"];
    expect((await run(root)).lines).toEqual(both);
    expect(
      (await run(served({ ...files, "replies/a.yaml": { body: '{"text": "{{t}}"}' } }))).lines,
    ).toEqual(both);
  });
});

describe("a secret in a snapshot", () => {
  const body =
    '{"text": "{{said}}", "blob": {"text": "key={{api_key}}"}, "wellKnown": {"data": {"password": "{{$uuid}}"}}}';
  const given = (api_key, said = `is ${api_key}`) => ({
    given: new Map(Object.entries({ api_key, said })),
  });

  test("is masked, and matches when the secret has changed", async () => {
    const root = served({ a: echo(body, { snapshot: true }) });
    await run(root, "", { ...UPDATE, ...given("first-secret") });
    expect(saved(root).match(/".*••••••"/g)).toEqual([
      '"text": "is ••••••"',
      '"text": "key=••••••"',
      '"password": "••••••"',
    ]);
    expect((await run(root, "", given("second-secret"))).lines).toEqual(["passed a"]);
  });

  test("is not seen in a count of tokens, or in an enum", async () => {
    const usage = (totalTokens, secretState) =>
      echo({ wellKnown: { data: { totalTokens, secretState } } });
    expect(await compare(usage("12", "STATE_ON"), usage("13", "STATE_OFF"))).toHaveLength(2);
  });

  test("does not match a text that is no secret, which is not shown either", async () => {
    const root = served({ a: echo(body, { snapshot: true }) });
    await run(root, "", { ...UPDATE, ...given("first-secret") });
    expect((await run(root, "", given("second-secret", "is first-secret"))).why).toMatch(
      /\n {2}response.text is another text, which is not shown, and the snapshot has "is ••••••"$/,
    );
  });
});
