import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createPool } from "#main/core/client/pool.ts";
import { planRun } from "#main/core/workspace/run-plan.ts";
import { describeFailure } from "#main/core/workspace/run-result.ts";
import { runEntries } from "#main/core/workspace/runner.ts";
import { startDemo } from "#main/demo/server.ts";
import { workspace } from "#support/workspace.ts";

const pool = createPool();
let demo;
beforeAll(async () => void (demo = await startDemo()));
afterAll(() => {
  pool.close();
  return demo.stop();
});

/** Runs the requests in order, and gives why each failed: an empty list for one that passed. */
async function run(...requests) {
  const files = requests.map((request, at) => [
    `requests/${at}.yaml`,
    JSON.stringify({ address: demo.address, ...request }),
  ]);
  const root = workspace(Object.fromEntries(files));
  const options = { root, pool, signal: new AbortController().signal };
  const failures = [];
  for await (const result of runEntries(await planRun(root, ""), options))
    failures.push(describeFailure(result));
  return failures;
}

const body = `{"text": "hi", "id": 9007199254740993, "colour": "COLOUR_RED", "tags": ["a"], "scores": {"x": 1}, "blob": "AQ==",
  "numbers": {"floatValue": 0.1, "uint64Value": "18446744073709551615", "uint32Value": 3},
  "wellKnown": {"at": "2026-01-02T03:04:05Z", "took": "1.5s", "data": {"k": [true]},
    "extra": {"@type": "type.googleapis.com/market.v1.Quote", "symbol": "ACME"}}}`;
const echo = { method: "Playground/Echo", body, metadata: [{ name: "x-echo-a", value: "b" }] };

describe("expect", () => {
  test("reads a message as its JSON shows it", async () => {
    const checks = [
      "response.id == 9007199254740993 && response.id != 9007199254740992",
      'response.colour == "COLOUR_RED" && "a" in response.tags && response.scores.x == 1',
      "response.numbers.float_value == 0.1 && response.numbers.uint32Value + 1 == 4",
      "response.numbers.uint64Value == 18446744073709551615u",
      'response.wellKnown.at < timestamp("2027-01-01T00:00:00Z") && response.wellKnown.took > duration("1s")',
      'response.wellKnown.data.k[0] && response.wellKnown.extra.symbol == "ACME"',
      "!response.flag && !has(response.limit) && has(response.text) && size(response.blob) == 1",
      'headers["x-echo-a"] == "b" && trailers["x-echo-a"] == "b" && size(responses) == 1',
    ];
    expect(await run({ ...echo, expect: checks })).toEqual([[]]);
  });

  test.each([
    [
      "response.id < size(response.tags)",
      ["  response.id is 9007199254740993", "  size(response.tags) is 1"],
    ],
    ['respnse.text == "hi"', ['  "respnse" is unknown. Did you mean "response"?']],
    ["response.text", ["  It must come to true or false.", '  response.text is "hi"']],
    ["response.id\u00a0== 1", [expect.stringMatching(/column 12.*no-break/)]],
    ["response.text == “hi”", [expect.stringMatching(/straight quotes/)]],
    ["response.id = 1", [expect.stringMatching(/Not valid CEL at column 13.*Compare with ==/)]],
  ])("%s fails, and says why", async (check, lines) => {
    expect(await run({ ...echo, expect: [check] })).toEqual([[`expected ${check}`, ...lines]]);
  });

  test("a call must end OK unless a check speaks of its status", async () => {
    const fail = { method: "Playground/Fail", body: '{"code": 5, "message": "gone"}' };
    const [silent, spoken] = await run(
      { ...fail, expect: ["size(responses) == 0"] },
      { ...fail, expect: ['status == "NOT_FOUND"'] },
    );
    expect(silent).toEqual([
      'expected status == "OK"',
      '  status is "NOT_FOUND"',
      '  statusMessage is "gone"',
    ]);
    expect(spoken).toEqual([]);
  });
});

describe("a literal of another type", () => {
  test.each([
    ['response.blob == "YmFy"', 'b"bar" for that base64, or b"YmFy" for that text'],
    ['response.blob != "AQ=="', 'b"\\x01" for that base64'],
    ['response.blob == "a b"', 'Write b"a b".'],
    ['response.id == "1"', "Write 1."],
    ['"1" != response.id', "Write 1."],
    ['response.id > "1"', "Write 1."],
    ['response.numbers.uint64_value != "18446744073709551615"', "Write 18446744073709551615u."],
    ['response.scores["x"] in ["1", "2"]', "Write 1."],
    ["!(1 in response.tags)", 'Write "1".'],
    ['size(response.tags) != "1"', "Write 1."],
    ['response.flag != "false"', "Write false."],
    ["response.colour == 1", 'Write "COLOUR_RED".'],
    ['response.colour != "RED"', 'Write "COLOUR_RED".'],
    ["status != 0", 'Write "OK".'],
    ['status != "NotFound"', 'Write "NOT_FOUND".'],
    ['response.wellKnown.at != "2026-01-02T03:04:05Z"', 'timestamp("2026-01-02T03:04:05Z")'],
    ['response.wellKnown.took == "1.5s"', 'Write duration("1.5s").'],
    ['headers["x-echo-a"] != 1', 'Write "1".'],
    ['!responses.exists(r, r.id == "1")', "Write 1."],
    ['responses.map(r, r.id) != ["1"]', "Write 1."],
  ])("%s fails, and shows how to write it", async (check, hint) => {
    const [[, reason]] = await run({ ...echo, expect: [check] });
    expect(reason).toContain(hint);
  });

  test("passes where the type is open, or the result does not depend on it", async () => {
    const checks = [
      'response.wellKnown.data.k != "1"',
      "response.colour != 77",
      'response.flag == "false" || response.flag == false',
      "response.id > 1.5 && response.wellKnown.nickname == null",
      '[1].all(status, status == 1) && status == "OK"',
    ];
    expect(await run({ ...echo, expect: checks })).toEqual([[]]);
  });

  test("a secret is not shown decoded", async () => {
    const secret = btoa("open sesame");
    const [, failure] = await run(
      { ...echo, body: `{"text": "${secret}"}`, capture: { token: "response.text" } },
      { ...echo, expect: ['response.blob == "{{token}}"'] },
    );
    expect(failure[1]).toBe("  It compares bytes with a string.");
  });
});

describe("the budget", () => {
  test("linear checks over 100,000 responses pass", async () => {
    const checks = [
      'responses.all(r, r.number > 0 && r.padding.matches("^.{8}$"))',
      "responses.map(r, r.number)[99999] == 100000",
    ];
    const request = { method: "Count", body: '{"count": 100000, "padding": 8}', expect: checks };
    expect(await run(request)).toEqual([[]]);
  });

  test("a check that spends it fails, and costly ones after it are not waited for", async () => {
    const body = JSON.stringify({ tags: Array.from({ length: 20_000 }, (_, at) => `t${at}`) });
    const costly = "response.tags.all(a, size(response.tags + [a]) > 0) || true";
    const [failure] = await run({ ...echo, body, expect: [costly, costly, "response.flag"] });
    expect(failure.filter((line) => line.startsWith("  "))).toEqual([
      expect.stringContaining("its budget of 20,000,000 steps"),
      expect.stringContaining("the checks before it had spent"),
      "  response.flag is false",
    ]);
  });
});

describe("capture", () => {
  test("carries every digit to a later request", async () => {
    const second = {
      method: "Playground/Echo",
      body: '{"id": {{id}}}',
      expect: ["response.id == 9007199254740993"],
    };
    expect(await run({ ...echo, capture: { id: "response.id" } }, second)).toEqual([[], []]);
  });

  test("one that fails leaves no stale value", async () => {
    const [, failed, later] = await run(
      { ...echo, capture: { id: "response.id" } },
      { method: "Playground/Fail", capture: { id: "response.id" } },
      { method: "Playground/Echo", body: '{"id": {{id}}}' },
    );
    expect(failed).toContain("  No message arrived.");
    expect(later[0]).toContain("{{id}} in the body is unknown");
  });

  test("a captured credential is masked in a failure", async () => {
    const request = {
      method: "Playground/Echo",
      body: '{"text": "s3cr3t"}',
      capture: { token: "response.text" },
    };
    expect(await run({ ...request, expect: ['response.text == ""'] })).toEqual([
      ['expected response.text == ""', '  response.text is "••••••"'],
    ]);
  });
});

describe("until", () => {
  const endless = (more) => ({
    method: "Playground/Count",
    body: JSON.stringify({ endless: true, ...more }),
  });

  test("ends a stream after exactly that many messages", async () => {
    const checks = ["size(responses) == 7", "response.number == 7"];
    expect(await run({ ...endless({}), until: { messages: 7 }, expect: checks })).toEqual([[]]);
  });

  test("keeps a bidirectional stream open, which a run otherwise finishes", async () => {
    const subscribe = {
      method: "Quotes/Subscribe",
      body: '{"symbols": ["ACME"], "interval": "0.01s"}',
    };
    expect(
      await run(
        { ...subscribe, until: { messages: 4 }, expect: ["size(responses) == 4"] },
        subscribe,
      ),
    ).toEqual([[], []]);
  });

  test("ends a stream after a time", async () => {
    expect(await run({ ...endless({ interval: "60s" }), until: { seconds: 0.2 } })).toEqual([[]]);
  });

  test("`responses` has a limit in bytes", async () => {
    const body = '{"count": 10, "padding": 67108864}';
    const [[error]] = await run({ method: "Count", body, expect: ["size(responses) > 0"] });
    expect(error).toContain("and 256 MiB");
  });

  test("`responses` has a limit, which names it", async () => {
    const request = { method: "Count", body: '{"count": 100001}', expect: ["size(responses) > 0"] };
    expect(await run(request)).toEqual([
      [expect.stringContaining("at most 100,000 messages"), expect.stringContaining("until")],
    ]);
  });
});
