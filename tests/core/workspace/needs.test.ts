import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openData } from "#main/core/workspace/data/data-file.ts";
import { echo, failing, useRuns } from "#support/runs.ts";
import { tempFolder } from "#support/temp.ts";

const { served, run } = useRuns();

const login = (text = "abc", more = {}) =>
  echo({ text }, { capture: { pass: "response.text" }, ...more });
const user = (wanted = "abc", more = {}) =>
  echo({ text: "{{pass}}" }, { expect: [`response.text == "${wanted}"`], ...more });
const passed = (...names) => names.map((name) => `passed ${name}`);

describe("needs", () => {
  const shop = {
    "orders/folder": { needs: ["z/login"] },
    "orders/a": user(),
    "orders/b": user(),
    "z/login": login(),
  };

  test("let a folder run alone, after one login", async () => {
    const { lines, results } = await run(served(shop), "requests/orders");
    expect(lines).toEqual(passed("z/login", "orders/a", "orders/b"));
    expect(results[0].neededBy).toBe("requests/orders/a.yaml");
  });

  test("do not run again when their own turn comes", async () => {
    expect((await run(served(shop))).lines).toEqual(passed("z/login", "orders/a", "orders/b"));
  });

  test("are met by a request that has had its turn", async () => {
    const { lines } = await run(served({ a: login(), b: user("abc", { needs: ["a"] }) }));
    expect(lines).toEqual(passed("a", "b"));
  });

  test.each(["z/login.yaml", "requests/z/login.yaml", "z\\login", "./z/login ", "z"])(
    "may be written as %j",
    async (need) => {
      const root = served({ a: user("abc", { needs: [need] }), "z/login": login() });
      expect((await run(root, "requests/a.yaml")).lines).toEqual(passed("z/login", "a"));
    },
  );

  test("run again after a call has ended UNAUTHENTICATED, which is not sent twice", async () => {
    const { lines } = await run(served({ ...shop, "orders/a": failing(16) }), "requests/orders");
    expect(lines).toEqual([
      "passed z/login",
      "failed orders/a",
      "passed z/login",
      "passed orders/b",
    ]);
  });

  test("run again when a capture is gone", async () => {
    const loser = failing(5, { capture: { pass: "response.text" } });
    const { lines } = await run(served({ ...shop, "orders/a": loser }), "requests/orders");
    expect(lines).toEqual([
      "passed z/login",
      "failed orders/a",
      "passed z/login",
      "passed orders/b",
    ]);
  });

  test("run again when another login has replaced their capture", async () => {
    const root = served({
      "t/1": user("ann", { needs: ["ann"] }),
      "t/2": user("bob", { needs: ["bob"] }),
      "t/3": user("ann", { needs: ["ann"] }),
      ...{ ann: login("ann"), bob: login("bob") },
    });
    expect((await run(root, "requests/t")).lines).toEqual(
      passed("ann", "t/1", "bob", "t/2", "ann", "t/3"),
    );
  });

  test("that fail are tried once, and what needs them is not sent", async () => {
    const { lines, why } = await run(served({ ...shop, "z/login": failing(7), zz: echo() }));
    expect(lines).toEqual(["failed z/login", "error orders/a", "error orders/b", "passed zz"]);
    expect(why).toContain("it needs requests/z/login.yaml, which did not pass");
  });

  test.each([
    [{ a: echo({}, { needs: ["a"] }) }, "a → a"],
    [
      {
        a: echo({}, { needs: ["b"] }),
        b: echo({}, { needs: ["c"] }),
        c: echo({}, { needs: ["b"] }),
      },
      "b → c → b",
    ],
    [
      {
        "a/folder": { needs: ["b/y"] },
        "a/x": echo(),
        "b/folder": { needs: ["a/x"] },
        "b/y": echo(),
      },
      "a/x → b/y → a/x",
    ],
  ])("in a circle are refused by name", async (files, circle) => {
    const { results, why } = await run(served(files));
    expect(why).toContain(`in a circle: ${circle}.`);
    expect(results.every(({ outcome }) => outcome === "error")).toBe(true);
  });

  test("inside the folder that needs them are no circle, nor is what they need", async () => {
    const root = served({
      "f/folder": { needs: ["f/login", "f/tenant"] },
      ...{
        "f/a": user(),
        "f/csrf": echo(),
        "f/login": login("abc", { needs: ["f/csrf"] }),
        "f/tenant": user(),
      },
    });
    expect((await run(root)).lines).toEqual(passed("f/csrf", "f/login", "f/tenant", "f/a"));
    expect((await run(root, "requests/f/csrf.yaml")).lines).toEqual(passed("f/csrf"));
  });

  test("of an outer folder come before those of an inner one", async () => {
    const root = served({
      ...{ folder: { needs: ["f/login"] }, "f/folder": { needs: ["f/a"] } },
      ...{ "f/a": user(), "f/b": user(), "f/login": login() },
    });
    expect((await run(root, "requests/f/a.yaml")).lines).toEqual(passed("f/login", "f/a"));
  });

  test.each([
    ["z/logn", 'Did you mean "z/login"?'],
    ["login", 'Did you mean "z/login"?'],
    ["../wirecall", "which is no request"],
  ])("that name %s fail, and say so", async (need, words) => {
    const root = served({ a: echo({}, { needs: [need] }), "z/login": login() });
    const { lines, why } = await run(root, "requests/a.yaml");
    expect([lines, why]).toEqual([["error a"], expect.stringContaining(words)]);
  });
});

describe("data", () => {
  const byRow = echo('{"id": {{id}}, "text": "{{code}}"}', {
    data: "rows.csv",
    expect: ["response.id == {{id}}", "size(response.text) == 3"],
  });
  const rows = "id,code\n9007199254740993,007\n2,7\n3,{{x\n";

  test("sends each row with its digits, and names the one that fails", async () => {
    const { lines, results } = await run(served({ a: byRow, "rows.csv": rows }));
    expect(lines).toEqual(["passed a [row 1]", "failed a [row 2]", "passed a [row 3]"]);
    expect(results[1].row).toEqual({ file: "rows.csv", number: 2, line: 3 });
  });

  test("counts the rows after a bail as skipped", async () => {
    const { lines } = await run(served({ a: byRow, "rows.csv": `${rows}4,abc\n` }), "", {
      bail: true,
    });
    expect(lines.at(-1)).toBe("skipped a [rows 3 to 4]");
  });

  test.each([
    ["id,code\n", "has no rows"],
    [`${rows}4,a,b\n`, "rows.csv:5: The row has 3 cells"],
  ])("with the rows %j sends nothing, and fails", async (content, words) => {
    const { lines, why } = await run(served({ a: byRow, "rows.csv": content }));
    expect([lines, why]).toEqual([["error a"], expect.stringContaining(words)]);
  });

  test("with one failing row fails what needs it", async () => {
    const { lines } = await run(
      served({ a: byRow, b: echo({}, { needs: ["a"] }), "rows.csv": rows }),
    );
    expect(lines.at(-1)).toBe("error b");
  });

  test("logs in again between rows", async () => {
    const request = { ...failing(0), body: '{"code": {{code}}}', data: "rows.csv", needs: ["z"] };
    const root = served({ a: request, z: login(), "rows.csv": "code\n5\n16\n5" });
    const { lines } = await run(root, "requests/a.yaml");
    expect(lines.map((line) => line.replace(/^\w+ /, ""))).toEqual([
      "z",
      "a [row 1]",
      "a [row 2]",
      "z",
      "a [row 3]",
    ]);
  });

  test("outside the workspace needs trust", async () => {
    const data = join(tempFolder({ "rows.csv": "id,code\n1,abc" }), "rows.csv");
    const root = served({ a: { ...byRow, data } });
    expect((await run(root)).why).toContain(`read, outside its folder, ${data}`);
    expect((await run(root, "", { askTrust: async () => true })).lines).toEqual(
      passed("a [row 1]"),
    );
  });

  test("may be named through a variable", async () => {
    const root = served(
      { a: { ...byRow, data: "{{set}}.csv" }, "few.csv": "id,code\n1,abc" },
      { variables: { set: "few" } },
    );
    expect((await run(root)).lines).toEqual(passed("a [row 1]"));
  });

  test("whose columns nothing uses is warned of", async () => {
    const { results } = await run(served({ a: echo({}, { data: "rows.csv" }), "rows.csv": rows }));
    expect(results[0].warnings[0].message).toContain("None of its columns is used");
  });
});

describe("a run's own data", () => {
  const dataOf = (text) => openData(join(tempFolder({ "r.csv": text }), "r.csv"), "r.csv");
  const chain = {
    "f/folder": { needs: ["f/login"] },
    "f/create": echo(
      { text: "{{name}}" },
      { capture: { made: "response.text" }, data: "absent.csv" },
    ),
    "f/get": echo(
      { text: "{{made}}" },
      { needs: ["f/create"], expect: ['response.text == "{{name}}"'] },
    ),
  };

  test("goes through all requests for each row, after one login", async () => {
    const { lines } = await run(served({ ...chain, "f/login": login() }), "", {
      data: await dataOf("name\na\nb"),
    });
    expect(lines).toEqual(
      passed(
        "f/login [row 1]",
        "f/create [row 1]",
        "f/get [row 1]",
        "f/create [row 2]",
        "f/get [row 2]",
      ),
    );
  });

  test.each([
    ["uses no column", echo(), 1],
    ["cannot be read", "method: [", 0],
  ])("is said to be unused only if that is known, for a request that %s", async (_, a, count) => {
    const { results } = await run(served({ a }), "", { data: await dataOf("name\na\nb\nc") });
    expect(results.flatMap(({ warnings }) => warnings)).toHaveLength(count);
  });

  test("logs in for each row where the login uses the row", async () => {
    const root = served({ a: user("{{name}}", { needs: ["z"] }), z: login("{{name}}") });
    const { lines } = await run(root, "requests/a.yaml", { data: await dataOf("name\nann\nbob") });
    expect(lines).toEqual(passed("z [row 1]", "a [row 1]", "z [row 2]", "a [row 2]"));
  });
});
