import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { parse } from "yaml";
import { createSeries } from "#main/engine/calls/series.ts";
import type { Changes, PlotProgress } from "#main/engine/calls/state.ts";
import { openEngine } from "#support/engine.ts";
import { workspace } from "#support/workspace.ts";
import { PATIENCE, view } from "./open-call.ts";
import { stopStore, storeCall } from "./store-call.ts";

afterAll(stopStore);

const EVERY_KIND = String.raw`{
  "header": {"revision": "7"}, "symbol": "a \"b\" {{c}} \\ \n é😀\u2028", "data": {"hex": "00ff"},
  "chunks": [{"text": "bar"}, {"text": "é{{x}}"}, ""], "labels": {"a.b/c \"d\"": {"text": "e"}, "in": "", "7": ""},
  "wrapped": {"text": "w"}, "extra": {"@type": "type.googleapis.com/store.Pair", "version": -3},
  "pairs": [{"key": {"text": "k1"}}, {"key": {"text": "k2"}}], "count": "-9223372036854775808",
  "big": "18446744073709551615", "price": 1e21, "ratio": 0.1, "state": "OPEN",
  "at": "2026-03-02T09:14:12.450000001Z", "took": "-1.5s", "byNumber": {"-4": "x"},
  "byFlag": {"true": {"version": 1}}, "byBig": {"18446744073709551615": "SHUT", "1": 9},
  "json": {"a b": [1, null, {"c": true}], "1": 2.5}, "mask": "a.b,cD", "namespace": "n", "message": "m",
  "samples": ["NaN", "Infinity", "-Infinity", -0, 3], "loose": "text", "in": true
}`;

describe("a value", () => {
  test("of every kind gives a check and a capture that pass, and a filter that matches", async () => {
    const engine = openEngine();
    const first = await storeCall([EVERY_KIND], {}, engine);
    const of = first.of({ emitDefaults: true });
    const lines = [...(await first.text(of.view)).matchAll(/^ +[^/ ].*/gm)];
    const values = await Promise.all(
      lines.map(({ index }) => first.calls.value({ of, offset: index })),
    );
    expect(values.filter((one) => !one?.check || !one.filter || !one.capture)).toEqual([]);
    const expected = [...new Set(values.map((one) => one!.check!))];
    expect(expected).toEqual(
      expect.arrayContaining([
        'response.header == {"revision": 7}',
        "response.header.revision == 7",
        String.raw`response.data == b"\x00\xff"`,
        'response.chunks[0] == b"bar"',
        String.raw`response.labels["a.b/c \"d\""] == b"e"`,
        'response.labels["7"] == b""',
        "response.extra.version == -3",
        'response.pairs[1] == {"key": b"k2"}',
        "size(response.samples) == 5",
        "response.big == 18446744073709551615u",
        "response.ratio == 0.1",
        'response.state == "OPEN"',
        'response.at == timestamp("2026-03-02T09:14:12.450000001Z")',
        'response.took == duration("-1.500s")',
        'response.byNumber[-4] == "x"',
        "response.byFlag[true].version == 1",
        'response.json["a b"][1] == null',
        'response["in"] == true',
      ]),
    );

    const capture = Object.fromEntries(values.map((one, at) => [`v${at}`, one!.capture!]));
    const { state } = await storeCall([EVERY_KIND], { expect: expected, capture }, engine);
    await expect.poll(() => state().review, PATIENCE).toBeDefined();
    expect(state().review!.checks.filter(({ passed }) => !passed)).toEqual([]);

    const stream = await storeCall([{}, EVERY_KIND], {}, engine);
    const all = [...new Set(values.map((one) => one!.filter))].join(" && ");
    expect(await stream.matches(all)).toMatchObject({ indexes: [1], failures: 0 });
  });

  test("of a float that needs nine digits equals what is printed", async () => {
    const checks = ["response.ratio == 115.822136"];
    const { state } = await storeCall([{ ratio: 115.822136 }], { expect: checks });
    await expect.poll(() => state().review, PATIENCE).toBeDefined();
    expect(state().review!.checks.map(({ passed }) => passed)).toEqual([true, true]);
  });

  test("in a stream is checked by its place among the replies", async () => {
    const { calls, at } = await storeCall([{ count: 1 }, { count: 2 }, { count: 3 }], {
      method: "Talk",
      body: '{"count": 9}',
    });
    const checks = [];
    for (const index of [0, 2, 3])
      checks.push((await calls.value(await at("count", {}, index)))?.check);
    expect(checks).toEqual([undefined, "responses[1].count == 2", "response.count == 3"]);
  });

  test("in a list or a map filters at any place, and fails on no message", async () => {
    const [a, b] = [{ key: { text: "a" } }, { key: { text: "b" } }];
    const { calls, at, matches } = await storeCall([
      { pairs: [a], labels: { x: "" } },
      {},
      { pairs: [b, a] },
    ]);
    const filterOf = async (words: string) => (await calls.value(await at(words)))!.filter!;
    expect(await matches(await filterOf('"key"'))).toMatchObject({ indexes: [0, 2], failures: 0 });
    expect(await matches(await filterOf('"x"'))).toMatchObject({ indexes: [0], failures: 0 });
  });

  test("within a shown part has its path from the reply", async () => {
    const { calls, at } = await storeCall([{ pairs: [{ version: 4 }] }]);
    const check = async (show: string) => (await calls.value(await at("4", { show })))?.check;
    expect(await check("pairs")).toBe("response.pairs[0].version == 4");
    expect(await check("pairs.map(p, p.version)")).toBe(
      "(response.pairs.map(p, p.version))[0] == 4",
    );
  });

  test("of a field that the schema lacks can be copied, and says why it has no check", async () => {
    const { calls, at } = await storeCall([Buffer.from("980605", "hex")]);
    expect(await calls.value(await at("99"))).toMatchObject({
      why: expect.stringContaining("does not declare"),
    });
    expect(await calls.valueText({ ...(await at("99")), as: "plain" })).toBe("5");
  });

  test("that is captured is a variable at once", async () => {
    const { calls, id, api } = await storeCall([{ count: "9007199254740993" }]);
    await calls.capture({ id, index: 0, name: "total", column: "message.count" });
    expect((await api.workspace.scope({})).variables).toContainEqual(
      expect.objectContaining({ name: "total", value: "9007199254740993" }),
    );
  });
});

const QUOTES = [
  { symbol: "ACME", price: 1, message: "hi", data: { text: "foo" } },
  { symbol: "BOLT", price: 50, state: "OPEN", namespace: "a > b" },
  { symbol: "ACME", price: 3, pairs: [{ version: 2 }] },
];

describe("a filter", () => {
  test("names fields bare, also one that is called message", async () => {
    const { matches } = await storeCall(QUOTES);
    const cases = {
      'symbol == "ACME"': [0, 2],
      'symbol=="ACME"&&price>2': [2],
      'symbol.startsWith("B")': [1],
      'symbol in ["BOLT"]': [1],
      "has(pairs)": [2],
      "pairs.exists(symbol, symbol.version == 2)": [2],
      'message == "hi"': [0],
      'message.message.contains("h")': [0],
      'namespace != ""': [1],
      "response.price > 2": [1, 2],
      "a > b": [1],
      symbol: [0, 1, 2],
    };
    for (const [query, indexes] of Object.entries(cases))
      expect([query, (await matches(query)).indexes]).toEqual([query, indexes]);
  });

  test("says what is missing or amiss", async () => {
    const { matches } = await storeCall(QUOTES);
    const said = (query: string) =>
      matches(query).then(
        ({ hint }) => hint,
        (error) => `${error.message} ${error.fix}`,
      );
    const cases = {
      'symbl == "ACME"': "Searched as text, since Item has no field symbl. Did you mean symbol?",
      "version == 2": "Did you mean pairs[0].version?",
      "symbol == ACME": 'For text, write "ACME" in quotes.',
      'symbol = "ACME"': "Compare with ==.",
      'data == "foo"': 'data holds bytes. Write b"foo".',
      'count == "1"': "Write 1 without quotes.",
      "state == 1": 'Write "OPEN".',
      "header.revison == 1": "Header has no field revison. Did you mean revision?",
    };
    for (const [query, words] of Object.entries(cases)) expect(await said(query)).toContain(words);
  });

  test("that spends its budget ends, and says so", async () => {
    const samples = Array.from({ length: 3000 }, (_, at) => at);
    const { calls, id } = await storeCall([{ samples }, { samples }]);
    const query = "samples.all(a, samples.all(b, samples.size() > 0 && a + b >= 0.0))";
    await expect(calls.filter({ id, query, view })).rejects.toMatchObject({ code: "limit" });
  });
});

describe("the list", () => {
  const header = (revision: number) => ({
    clusterId: "14841639068965178418",
    memberId: "10276657743932975437",
    revision,
    zone: "europe-north",
  });

  test("puts a header that every message has after what tells them apart", async () => {
    const { calls, id } = await storeCall(
      [1, 2].map((n) => ({ header: header(n), pairs: [{ key: { text: `k${n}` } }] })),
    );
    const rows = await calls.rows({
      id,
      from: 0,
      count: 2,
      filtered: false,
      view: { ...view, emitDefaults: true },
    });
    expect(rows.map(({ preview }) => preview.slice(0, 52))).toEqual([
      '{"pairs":[{"key":"azE="\u0002k1\u0003}],"header":{"clusterId":',
      '{"pairs":[{"key":"azI="\u0002k2\u0003}],"header":{"clusterId":',
    ]);
  });

  test("leads with the readings that lie too far along a row", async () => {
    const { rows } = await storeCall([
      { symbol: "s".repeat(60), pairs: [{ key: { text: "k" }, value: { text: "v" } }] },
      { data: { text: "near" } },
    ]);
    expect((await rows(0, 2)).map(({ lead }) => lead)).toEqual([
      [
        ["key", "k"],
        ["value", "v"],
      ],
      undefined,
    ]);
  });

  test("has a cell for each pinned column, empty where a message lacks the value", async () => {
    const { calls, id } = await storeCall(QUOTES);
    const columns = ["message.symbol", "message.data", "message.pairs[0].version"];
    const rows = await calls.rows({ id, from: 0, count: 3, filtered: false, view, columns });
    expect(rows.map(({ cells }) => cells)).toEqual([
      ["ACME", "foo", ""],
      ["BOLT", "", ""],
      ["ACME", "", "2"],
    ]);
  });
});

test("a part that a message lacks gives the whole of it, and the reason", async () => {
  const { calls, of } = await storeCall([{ symbol: "ACME" }]);
  expect(await calls.detail(of({ show: "message.symbl" }))).toMatchObject({
    text: expect.stringContaining("ACME"),
    partFault: { message: "Item has no field symbl. Did you mean symbol?" },
  });
});

test("a part is saved with its request", async () => {
  const root = workspace({});
  const target = { folder: "requests", name: "A" };
  const spec = { method: "store.Store/Get", show: 'pairs.filter(p, p.key == b"{{unknown}}")' };
  const { path } = await openEngine().api.workspace.save({
    root,
    target,
    spec,
    credentials: "secret",
  });
  expect(parse(readFileSync(join(root, path), "utf8"))).toMatchObject(spec);
});

describe("Changes", () => {
  const changed = (changes: Changes) =>
    changes.type === "lines" &&
    changes.lines.filter(({ change }) => change !== "same").map(({ text }) => text.trim());

  test("compares with the previous match, or with any message", async () => {
    const { calls, of, matches } = await storeCall(QUOTES);
    await matches('symbol == "ACME"');
    expect(await calls.changes({ ...of({}, 2), filtered: true })).toMatchObject({ previous: 0 });
    expect(await calls.changes({ ...of({}, 0), filtered: true })).toEqual({ type: "first" });
    expect(changed(await calls.changes({ ...of({ show: "price" }, 0), against: 1 }))).toEqual([
      "50",
      "1",
    ]);
  });

  test("compares with an earlier call, and not with the call's own entry", async () => {
    const engine = openEngine();
    const before = await storeCall([{ data: { text: "old" }, count: 1 }], {}, engine);
    const { id, of, api } = await storeCall([{ data: { text: "new" }, count: 1 }], {}, engine);
    await expect.poll(() => api.history.read({ id }).catch(() => {}), PATIENCE).toBeDefined();
    const [latest] = await api.history.earlier({ id });
    expect(latest.id).toBe(before.id);
    expect(
      changed(await api.history.changes({ ...of({ protoNames: true }), entry: latest.id })),
    ).toEqual(['"data": "b2xk", // old', '"data": "bmV3", // new']);
  });
});

describe("a plot", () => {
  function plot(
    { calls, id, signal }: Awaited<ReturnType<typeof storeCall>>,
    column: string,
    filtered = false,
  ) {
    let points: PlotProgress | undefined;
    void calls.plot({ id, column, filtered }, { signal, onUpdate: (now) => (points = now) });
    return expect.poll(() => points, PATIENCE);
  }

  test("follows the matches of a running stream", async () => {
    const call = await storeCall(QUOTES, { end: false });
    await call.matches('symbol == "ACME"');
    const points = plot(call, "message.price", true);
    await call.more({ symbol: "BOLT" }, { symbol: "ACME", price: -2 });
    await points.toMatchObject({ indexes: [0, 2, 4], values: [1, 3, -2] });
  });

  test("reads a path from the wire as CEL reads it", async () => {
    const merged = Buffer.from("0a0218050a032201610a021807", "hex");
    const call = await storeCall([
      { header: { revision: -4 }, pairs: [{}, { version: -9 }] },
      {},
      merged,
    ]);
    for (const sum of ["", " + 0"]) {
      await plot(call, `message.header.revision${sum}`).toMatchObject({ values: [-4, 0, 7] });
      await plot(call, `message.pairs[1].version${sum}`).toMatchObject({
        indexes: [0],
        values: [-9],
      });
    }
  });

  test("stays small, in order, and keeps both extremes", () => {
    fc.assert(
      fc.property(
        fc.array(fc.integer(), { minLength: 1 }),
        fc.integer({ min: 1, max: 9000 }),
        (seed, count) => {
          const values = Array.from(
            { length: count },
            (_, at) => seed[at % seed.length] * Math.sin(at),
          );
          const series = createSeries();
          values.forEach((value, at) => series.add(at, value));
          const points = series.points();
          expect(points.values.length).toBeLessThanOrEqual(2048);
          expect(points.indexes).toEqual([...new Set(points.indexes)].sort((a, b) => a - b));
          expect(points.values).toEqual(points.indexes.map((at) => values[at]));
          expect(Math.max(...points.values) - Math.min(...points.values)).toBeCloseTo(
            Math.max(...values) - Math.min(...values),
          );
        },
      ),
      { numRuns: 30 },
    );
  });
});

test("completion knows names, fields, the names of macros and the values of enums", async () => {
  const { calls, request } = await storeCall([{}]);
  async function completed(before: string, subject: "check" | "filter") {
    const { from, items } = await calls.complete({ request, before, subject });
    return items[0] && before.slice(0, from) + items[0].text;
  }
  const cases = [
    ["check", "resp", "response"],
    ["check", "responses[0].header.rev", "responses[0].header.revision"],
    ["check", "response.namesp", 'response["namespace"]'],
    ["check", 'status == "NOT', 'status == "NOT_FOUND"'],
    ["check", "response.byFlag[true].ver", "response.byFlag[true].version"],
    ["filter", "price > 1 && sym", "price > 1 && symbol"],
    ["filter", "pairs.exists(p, p.va", "pairs.exists(p, p.value"],
    ["filter", 'state == "SH', 'state == "SHUT"'],
    ["filter", 'symbol == "sym', undefined],
  ] as const;
  for (const [subject, before, after] of cases)
    expect(await completed(before, subject)).toBe(after);
});
