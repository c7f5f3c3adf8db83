import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  applyEdits,
  editBetween,
  insertEntry,
  removeEntry,
  swapEntries,
} from "#main/core/codec/body/syntax/edit.ts";
import { formatBody } from "#main/core/codec/body/syntax/format.ts";
import { parseBody } from "#main/core/codec/body/syntax/parse.ts";
import { findVariables } from "#main/core/workspace/variables/template.ts";

const parse = (text, language = "json") => parseBody(text, language, findVariables(text, language));
const format = (text, language = "json") => formatBody(text, parse(text, language), language);
const slices = (text, spans) => spans.map(({ start, end }) => text.slice(start, end));
const commentsOf = (text) => slices(text, parse(text).comments).sort();

const gap = fc.constantFrom(
  "",
  " ",
  "\n",
  "\n  ",
  "\r\n\r\n",
  " // a, ]\n",
  "/* , b */",
  "\n// c\n",
  "/* d\n// e */\n",
);
const value = fc.constantFrom(
  "9007199254740993",
  "1.50",
  '"// ,"',
  "{{x}}",
  '"{{y}}"',
  "{}",
  '{"a": [1,\n2]}',
);
/** A list with comments and line breaks in every place that can have them. */
const messyList = fc
  .tuple(fc.array(fc.tuple(gap, value, gap), { maxLength: 4 }), fc.boolean(), gap)
  .map(([items, trailing, last]) => ({
    text: `[${items.map((parts) => parts.join("")).join(",")}${trailing && items.length > 0 ? "," : ""}${last}]`,
    values: items.map(([, one]) => one),
  }));

function expectItems(before, edits, values) {
  const after = applyEdits(before, edits);
  const { roots, faults } = parse(after);
  expect(faults).toEqual([]);
  const flat = (texts) => texts.map((text) => text.replace(/\s/g, ""));
  expect(flat(slices(after, roots[0].items))).toEqual(flat(values));
  expect(commentsOf(after)).toEqual(commentsOf(before));
}

describe("an edit keeps every other value and every comment", () => {
  const check = (run) =>
    fc.assert(
      fc.property(messyList, fc.nat(), ({ text, values }, pick) =>
        run(text, parse(text).roots[0], values, pick),
      ),
      { numRuns: 1000 },
    );

  it("when it adds", () => {
    check((text, list, values, pick) => {
      const index = pick % (values.length + 1);
      expectItems(text, insertEntry(text, list, "true", index), values.toSpliced(index, 0, "true"));
    });
  });

  it("when it removes", () => {
    check((text, list, values, pick) => {
      const index = pick % (values.length || 1);
      expectItems(text, removeEntry(text, list, index), values.toSpliced(index, 1));
    });
  });

  it("when it reorders", () => {
    check((text, list, values, pick) => {
      fc.pre(values.length > 1);
      const at = pick % (values.length - 1);
      expectItems(
        text,
        swapEntries(text, list.items[at], list.items[at + 1]),
        values.toSpliced(at, 2, values[at + 1], values[at]),
      );
    });
  });

  it("when it formats, and a second time changes nothing", () => {
    check((text, _, values) => {
      const formatted = format(text);
      expectItems(text, [editBetween(text, formatted)], values);
      expect(format(formatted)).toBe(formatted);
    });
  });
});

it("edits follow the layout around them", () => {
  const text = '{\r\n\t"a": 1, // one\r\n\t"b": 2 // two\r\n}';
  const [root] = parse(text).roots;
  expect(applyEdits(text, insertEntry(text, root, '"c": 3'))).toBe(
    '{\r\n\t"a": 1, // one\r\n\t"b": 2, // two\r\n\t"c": 3\r\n}',
  );
  expect(applyEdits(text, swapEntries(text, ...root.members))).toBe(
    '{\r\n\t"b": 2, // two\r\n\t"a": 1 // one\r\n}',
  );
});

it("formats JSON with its comments, variables and digits as they were typed", () => {
  expect(
    format(
      '// top\n{"id":9007199254740993, // big\n\n\n"n":{{n}},"l":[1.0,2],"o":[{}],"e":{ },}{"s":"\\u00e9"}',
    ),
  ).toBe(
    `// top
{
  "id": 9007199254740993, // big

  "n": {{n}},
  "l": [1.0, 2],
  "o": [
    {}
  ],
  "e": {},
}
{
  "s": "\\u00e9"
}`,
  );
});

it("formats text format", () => {
  expect(format("a:0x10 b{c:'x' # why\n [p.q]:[1,2]}\n---\nd:<>\n", "text")).toBe(
    "a: 0x10\nb {\n  c: 'x' # why\n  [p.q]: [1, 2]\n}\n---\nd: <>\n",
  );
});
