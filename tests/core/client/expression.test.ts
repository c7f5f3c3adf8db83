import { celEnv, isCelError, plan } from "@bufbuild/cel";
import { strings } from "@bufbuild/cel/ext";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Budget, underWatchdog } from "#main/core/client/checks/budget.ts";
import { evaluate, parseExpression } from "#main/core/client/checks/expression.ts";
import { jsonOf } from "#main/core/client/checks/values.ts";

const tags = Array.from({ length: 20_000 }, (_, at) => `tag-${at}`);
const QUADRATIC = "tags.all(a, tags.exists_one(b, b == a))";

const run = async (text, how, bindings = { tags }) =>
  evaluate(parseExpression(text).expr, bindings, how);
const small = () => ({ budget: new Budget(undefined, 200_000) });
const limit = (words) => ({ code: "limit", message: expect.stringContaining(words) });

test("an expression comes to what the library alone makes of it", async () => {
  const { term } = fc.letrec((tie) => {
    const one = tie("term");
    const form = (text) =>
      fc.tuple(one, one, one).map((parts) => text.replace(/\$(\d)/g, (_, at) => `(${parts[at]})`));
    const forms = `$0 && $1; $0 || $1; !$0; $0 ? $1 : $2; $0 == $1; $0 + $1; [$0, $1]; {$0: $1}; $0[$1];
      $0 in $1; size($0); has($0.k); $0.all(x, $1); $0.exists(y, $1); list.all(x, $0 || $1);
      list.exists_one(x, $0); list.map(y, $0); map.filter(x, $0); list.map(x, $0, $1); $0.map(x, $1)`;
    const leaves = ["true", "false", "1", "x", "y", "x > 1", "list", "map", "1 / 0", '"k😀"'];
    return {
      term: fc.oneof({ maxDepth: 3 }, fc.constantFrom(...leaves), ...forms.split(";").map(form)),
    };
  });
  const bindings = { x: 2n, y: true, list: [0n, 1n, 2n], map: { k: 1n } };
  const shown = (value) => (isCelError(value) ? "error" : jsonOf(value));
  const environment = celEnv({ funcs: strings });
  await fc.assert(
    fc.asyncProperty(term, async (text) => {
      const expected = plan(environment, parseExpression(text).expr)(bindings);
      expect(shown(await run(text, {}, bindings))).toBe(shown(expected));
    }),
    { numRuns: 1500, seed: 17 },
  );
});

describe("a spent budget", () => {
  test.each([
    QUADRATIC,
    `${QUADRATIC} || true`,
    `!(${QUADRATIC} && false)`,
    `[1, 2].exists(n, n == 2 || ${QUADRATIC})`,
    `has({"k": ${QUADRATIC}}.k) ? true : true`,
    "tags.all(a, a in tags) || true",
  ])("is never absorbed by %s", async (text) => {
    await expect(run(text, small())).rejects.toMatchObject(limit("200,000 steps"));
  });

  test.each([
    ["a string", `["ab"]${".map(s, s + s)".repeat(40)}.size() == 1`],
    ["bytes", `[b"ab"]${".map(s, s + s)".repeat(40)}.size() == 1`],
    ["a list", `[[1]]${".map(l, l + l)".repeat(40)}.size() == 1`],
    ["a result", `[1]${".map(l, [l, l])".repeat(60)}`],
    [
      "a comparison",
      Array(2)
        .fill(`[1]${".map(l, [l, l])".repeat(60)}`)
        .join(" == "),
    ],
    ["a format", `"%s".format([1]${".map(l, [l, l])".repeat(60)}) == "" || true`],
    ["a replacement", `"aaaaaaaaaa"${'.replace("a", "aaaaaaaaaa")'.repeat(12)} == "" || true`],
    ["a join", 'tags.join(tags.join("")) == "" || true'],
  ])("stops %s that grows without end", async (_name, text) => {
    await expect(run(text)).rejects.toMatchObject(limit("budget"));
  });

  test("stops a regular expression that takes its text times its size", async () => {
    const text = `"${"ab".repeat(50)}".matches(pattern) || true`;
    const bindings = { pattern: "a{1000}".repeat(30), long: "a".repeat(1e6) };
    await expect(run(text, {}, bindings)).resolves.toBe(true);
    await expect(run("long.matches(pattern) || true", {}, bindings)).rejects.toMatchObject(
      limit("steps"),
    );
  });

  test("is the same count of steps each time", async () => {
    const [first, second] = [new Budget(), new Budget()];
    for (const budget of [first, second]) await run('tags.all(a, a.matches("^t"))', { budget });
    expect(first.spent).toBe(second.spent);
  });
});

test("a pattern that would backtrack has a result, and a broken one an error", async () => {
  expect(await run(`"${"a".repeat(5000)}!".matches("^(a+)+$")`)).toBe(false);
  expect((await run('"a".matches("(")')).message).toMatch(/missing closing/);
});

test("other work goes on during a long evaluation, and can cancel it", async () => {
  const cancel = new AbortController();
  setTimeout(() => cancel.abort(), 0);
  await expect(run(QUADRATIC, cancel)).rejects.toMatchObject({ name: "AbortError" });
});

test.each([
  ["100,000 characters", `"${"a".repeat(100_000)}"`],
  ["250 levels", "[".repeat(300) + "]".repeat(300)],
  ["250 levels", "(".repeat(40_000) + "1" + ")".repeat(40_000)],
  ["250 levels", "1" + "+1".repeat(1000)],
])("a text is refused at %s", async (words, text) => {
  await expect(run(text)).rejects.toMatchObject(limit(words));
});

test("library code that does not return is stopped", () => {
  const spin = () => {
    for (;;);
  };
  expect(() => underWatchdog("It", "", spin)).toThrow("It was stopped at its budget of 1 s.");
});
