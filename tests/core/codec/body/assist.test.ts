import { describe, expect, it } from "vitest";
import { checkBody } from "#main/core/codec/body/assist/check.ts";
import { completeAt } from "#main/core/codec/body/assist/complete.ts";
import { hoverAt } from "#main/core/codec/body/assist/hover.ts";
import { exampleBody } from "#main/core/codec/body/example.ts";
import { applyEdits } from "#main/core/codec/body/syntax/edit.ts";
import { findVariables } from "#main/core/workspace/variables/template.ts";
import { fillKnown } from "#main/engine/editor/variables.ts";
import { schema, sent, typeOf } from "./schemas.ts";

const CART = "shop.Cart";

function bodyOf(text, { name = CART, language = "json", stream = false } = {}) {
  return {
    text,
    language,
    type: typeOf(name),
    stream,
    schema,
    variables: findVariables(text, language),
  };
}

/** A `|` in the text is the cursor. */
const at =
  (run) =>
  (text, options = {}) =>
    run(bodyOf(text.replace("|", ""), options), text.indexOf("|"));
const labels = async (text, options = {}) =>
  (await at(completeAt)(text, options))?.suggestions.map(({ label }) => label);

async function accept(text, label, options = {}) {
  const { start, end, suggestions, also } = await at(completeAt)(text, options);
  const { snippet } = suggestions.find((one) => one.label === label);
  const plain = snippet.replace(/\$\{\d:([^}]*)\}|\$\d/g, "$1").replace(/\\(.)/g, "$1");
  return applyEdits(text.replace("|", ""), [...(also ? [also] : []), { start, end, text: plain }]);
}

async function marks(text, options = {}) {
  const { faults } = await checkBody(bodyOf(text, options));
  return faults.map(
    ({ level, start, end, path }) => `${level} ${text.slice(start, end)} at ${path.join(".")}`,
  );
}

describe("completion", () => {
  it("offers the fields that can still be set, with their types and comments", async () => {
    const { suggestions } = await at(completeAt)('{"card": "", "lines": [], |}');
    expect(suggestions.map(({ label }) => label)).toEqual([
      "ownerEmail",
      "speed",
      "parent",
      "due",
      "extra",
      "speeds",
      "id",
      "rush",
    ]);
    expect(suggestions[0]).toMatchObject({
      detail: "string",
      help: "Who is buying.\n\nRules: email.",
    });
    expect(suggestions.at(-1).deprecated).toBe(true);
  });

  it.each([
    ['{"lines": [{}, {"s|', ["sku", "count", "share"]],
    ['{"parent": {"speed": "|"}}', ["SPEED_UNSPECIFIED", "SPEED_FAST"]],
    ['{"speed": |\n"card": ""}', ["SPEED_UNSPECIFIED", "SPEED_FAST"]],
    ['{"speeds": {"a": |}}', ["SPEED_UNSPECIFIED", "SPEED_FAST"]],
    ['{"rush": |}', ["true", "false"]],
    ['{"card": {{x}}, "extra": {|}}', ["@type"]],
    ['{"extra": {"@type": "x/lab.Leaf", |}}', ["name", "id"]],
    ['{"extra": {"@type": "x/google.protobuf.Duration", |}}', ["value"]],
    ["|", ["Cart", "Cart example"]],
    ["{ // |\n}", undefined],
    ['{"speeds": {"|"}}', undefined],
  ])("at %j offers %j", async (text, expected) => {
    expect(await labels(text)).toEqual(expected);
  });

  it("searches every known message for an Any, and offers extensions", async () => {
    expect(await labels('{"extra": {"@type": "BadReq|"}}')).toContain("google.rpc.BadRequest");
    expect(await labels("{|}", { name: "old.Old" })).toContain("[old.note]");
  });

  it("works in each message of a stream, and in text format", async () => {
    expect(await labels('[{}, {"lines": [{|}]}]', { stream: true })).toEqual([
      "sku",
      "count",
      "share",
    ]);
    expect(await labels("lines { sku: ''\n |}", { language: "text" })).toEqual(["count", "share"]);
    expect(await accept("card: ''\nspeed: |", "SPEED_FAST", { language: "text" })).toBe(
      "card: ''\nspeed: SPEED_FAST",
    );
  });

  it("adds the commas around a new member, and keeps the value of one that is renamed", async () => {
    expect(await accept('{"id": ""\n"c|"\n"speed": 1}', "card")).toBe(
      '{"id": "",\n"card": "",\n"speed": 1}',
    );
    expect(await accept('{"c|": "x"}', "card")).toBe('{"card": "x"}');
    expect(await accept('{"one_bool": true, |}', "one_int64", { name: "lab.All" })).toBe(
      '{"one_bool": true, "one_int64": "0"}',
    );
  });
});

it("hover gives a field's declaration, comment and rules, and the name to go to", async () => {
  expect(await at(hoverAt)('{"lines": [{"co|unt": 1}]}')).toMatchObject({
    signature: "uint64 count = 2;",
    notes: ["Range: 0 to 18446744073709551615.", "Rules: greater than 3, at most 10."],
    symbol: "shop.Line.count",
  });
  expect(await at(hoverAt)('{"speed": "SP|EED_FAST"}')).toMatchObject({
    notes: ["Next day."],
    symbol: "shop.Speed.SPEED_FAST",
  });
  expect(await at(hoverAt)('{"extra": {"@type": "x/lab.L|eaf"}}')).toMatchObject({
    symbol: "lab.Leaf",
  });
});

describe("the check", () => {
  it("warns where a rule is broken, and the body can still be sent", async () => {
    const text = '{"sku": "S-123", "count": 11}';
    expect(await marks(text, { name: "shop.Line" })).toEqual([
      "warning 11 at 0.count",
      "warning { at 0.share",
    ]);
    expect(await sent("shop.Line", text)).toBe('{"sku":"S-123","count":"11"}');
  });

  it("marks what is deprecated, and digits that a double drops", async () => {
    expect(
      await marks('{"id": 1, "gone": true, "size": "HUGE", "real": 9007199254740993}', {
        name: "old.Old",
      }),
    ).toEqual([
      'deprecated "gone" at 0.gone',
      'deprecated "HUGE" at 0.size',
      "warning 9007199254740993 at 0.real",
    ]);
  });

  it("lets variables stand anywhere, and still finds the faults beside them", async () => {
    expect(
      await marks('{"sku": "{{s}}", "count": 1{{n}}, "share": {{x}}}', { name: "shop.Line" }),
    ).toEqual([]);
    expect(
      await marks('{ {{more}}, "lines": {{l}}, "due": "{{$now}}", "parent": {"x": {{y}}}}'),
    ).toEqual(['error "x" at 0.parent.x']);
  });

  it("places a warning on the right item after one that is a variable", async () => {
    const text = '{"lines": [{{first}}, {"sku": "S-123", "count": 1, "share": 0.5}]}';
    expect(await marks(text)).toContain("warning 1 at 0.lines.1.count");
  });

  it("sees the values of variables that are known, and marks the text as it was typed", async () => {
    const typed = '{"name": "{{long}}", "id": "{{word}}", "nmae": {{typo}}}';
    const known = [
      { name: "long", value: 'a "quoted" text' },
      { name: "word", value: "abc" },
      { name: "type" },
    ];
    const filled = fillKnown(typed, "json", known);
    const { faults } = await checkBody({
      ...bodyOf(filled.text, { name: "lab.Leaf" }),
      variables: filled.open,
    });
    const found = [...faults.map((fault) => filled.restore(fault)), ...filled.faults];
    expect(found.map(({ start, end, fix }) => [typed.slice(start, end), fix])).toEqual([
      ['"{{word}}"', "The value comes from {{word}}."],
      ['"nmae"', 'Did you mean "name"?'],
      ["{{typo}}", "Did you mean {{type}}?"],
    ]);
  });
});

describe.each(["json", "text"])("an example in %s", (format) => {
  it.each([
    CART,
    "lab.All",
    "old.Old",
    "fresh.Fresh",
    "google.protobuf.Value",
    "google.protobuf.FileDescriptorSet",
    "google.protobuf.Empty",
  ])("of %s has no fault and breaks no rule", async (name) => {
    const example = exampleBody(typeOf(name), { format });
    expect(await marks(example, { name, language: format })).toEqual([]);
    expect(example.split("\n").length).toBeLessThan(300);
  });
});

it("an example has one member of a oneof, and nothing recursive, deprecated or set by the server", () => {
  expect(Object.keys(JSON.parse(exampleBody(typeOf(CART))))).toEqual([
    "ownerEmail",
    "lines",
    "speed",
    "card",
    "due",
    "extra",
    "speeds",
  ]);
});
