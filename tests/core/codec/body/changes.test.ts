import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { encodeBody } from "#main/core/codec/body/encode.ts";
import { guessDuration, guessTimestamp } from "#main/core/codec/body/syntax/time.ts";
import { schema, sent, typeOf } from "./schemas.ts";

const TEXT = { format: "text" };

async function warningsOf(text: string, options = {}) {
  const warnings = [];
  const onWarning = ({ message }) => warnings.push(message);
  await encodeBody(typeOf("lab.All"), text, schema, { ...options, onWarning });
  return warnings;
}

describe("a number that loses digits", () => {
  it.each([
    ['{"struct": {"id": 9007199254740993}}', "9007199254740992"],
    ['{"struct": {"id": [123456789012345678901234567890]}}', "1.2345678901234568e+29"],
    ['{"oneDouble": 0.12345678901234567891}', "0.12345678901234568"],
    ['{"oneDouble": 1e-400}', "0"],
    ['{"oneFloat": 16777217}', "16777216"],
    ['{"wrappedFloat": "3.14159265358979"}', "3.1415927"],
  ])("%s is said to go as %s", async (text, digits) => {
    expect(await warningsOf(text)).toEqual([expect.stringContaining(`is sent as ${digits}.`)]);
  });

  it.each(["0.1", "1e30", "0.100000000000", "19.99", "0.100000001", "-0.0000000"])(
    "%s in a float is no such number",
    async (text) => expect(await warningsOf(`{"oneFloat": ${text}}`)).toEqual([]),
  );

  it("is never a double as programs print it", async () => {
    const double = fc.double({ noNaN: true, min: -1e15, max: 1e15 });
    const property = fc.asyncProperty(double, async (value) => {
      const text = `{"manyDouble": [${value}, ${value.toPrecision(17)}]}`;
      expect(await warningsOf(text)).toEqual([]);
    });
    await fc.assert(property, { seed: 16, numRuns: 300 });
  });

  it("is told ten times, and then in sum", async () => {
    const warnings = await warningsOf(`{"manyFloat": [${Array(50).fill(16777217).join()}]}`);
    expect(warnings).toHaveLength(11);
    expect(warnings.at(-1)).toMatch(/more values/);
  });
});

describe("a suggestion for a time", () => {
  it.each([
    ["1h30", "5400s"],
    ["2m30", "150s"],
    ["1h 30m", "5400s"],
    ["90", "90s"],
    ["1.5", "1.500s"],
    ["1d12", undefined],
    ["1h3", undefined],
    ["1s500", undefined],
    ["1 30", undefined],
  ])("for the Duration %s is %s", (text, meant) => expect(guessDuration(text)).toBe(meant));

  it.each([
    ["20260304", "2026-03-04T00:00:00Z"],
    ["202603041230", "2026-03-04T12:30:00Z"],
    ["20260304T123005Z", "2026-03-04T12:30:05Z"],
    ["1772625600", "2026-03-04T12:00:00Z"],
    ["1772625600500", "2026-03-04T12:00:00.500Z"],
    ["1772625600000000001", "2026-03-04T12:00:00.000000001Z"],
    ["2026030412", undefined],
    ["2026", undefined],
    ["04032026", undefined],
    ["20261304", undefined],
  ])("for the Timestamp %s is %s", (text, meant) => expect(guessTimestamp(text)).toBe(meant));
});

describe("text format", () => {
  it.each(['one_string: "\\ud800"', 'one_bytes: "a\\udc00"', 'one_string: "\\U0000d800" "b"'])(
    "refuses half a character in %s",
    (text) => expect(sent("lab.All", text, TEXT)).rejects.toThrow(/half of a character/),
  );

  it("joins the two halves of one", async () => {
    expect(await sent("lab.All", 'one_bytes: "\\ud83d\\ude00"', TEXT)).toBe(
      '{"oneBytes":"8J+YgA=="}',
    );
  });

  it("reads a comment and a line break inside an extension's name", async () => {
    const text = 'id: 1 [old. # the package, as in [old]\n  note\n]: "n"';
    expect(await sent("old.Old", text, TEXT)).toBe('{"id":1,"[old.note]":"n"}');
  });
});
