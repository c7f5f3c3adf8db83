import { expect, it } from "vitest";
import { faultsOf, fromLines, toLines } from "#renderer/features/metadata/entries.ts";

it("bulk edit gives back the rows that it was given", () => {
  const entries = [
    { name: "x-url", value: "https://a.test:1/#b" },
    { name: "x-url", value: '"quoted"', disabled: true },
    { name: "x-empty", value: "" },
    { name: "", value: "nameless" },
  ];
  expect(fromLines(toLines(entries))).toEqual(entries);
});

it.each([
  "\ufeff a : b c \r\n\r\n",
  "  -H 'a: b c' \\\n",
  '--header "a:b c"',
  '{\n  "a": "b c",\n}',
])("reads a pasted %j", (text) => {
  expect(fromLines(text)).toEqual([{ name: "a", value: "b c" }]);
});

it("marks the rows that a call would refuse, with variables filled in where they are known", () => {
  const lines = [
    "a b: 1",
    "# a b: 1",
    "x: é",
    "x-bin: {{secret}}",
    "y-bin: {{text}}",
    "z: {{txet}}",
    "authorization: 1",
    "Authorization: 2",
  ];
  const faults = faultsOf(fromLines(lines.join("\n")), [
    { name: "secret" },
    { name: "text", value: "!" },
  ]);
  expect(faults.map((fault) => fault?.part)).toEqual([
    "name",
    undefined,
    "value",
    undefined,
    "value",
    "value",
    undefined,
    "name",
  ]);
});
