import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { toReport } from "#main/core/errors.ts";
import { openData } from "#main/core/workspace/data/data-file.ts";
import { describeReport } from "#main/core/workspace/run-result.ts";
import { tempFolder } from "#support/temp.ts";

async function read(content: string | Uint8Array, name = "rows.csv") {
  const data = await openData(join(tempFolder({ [name]: content }), name), name);
  const [rows, lines] = [[], []];
  for await (const { values, line } of data.rows()) {
    rows.push(Object.fromEntries(values));
    lines.push(line);
  }
  return { rows, lines, warnings: data.warnings.map((one) => describeReport(one).join(" ")) };
}

const refusal = (content, name?) =>
  read(content, name).then(
    () => "It was read.",
    (error) => describeReport(toReport(error)).join(" "),
  );

const ROWS = [
  { id: "007", name: "Zoë" },
  { id: "9007199254740993", name: "a, b" },
];
const CLEAN = 'id,name\n007,Zoë\n9007199254740993,"a, b"\n';
const utf16 = (text) => Buffer.from(text, "utf16le");

describe("a CSV file", () => {
  test.each([
    ["as it should be", CLEAN],
    ["with a byte-order mark and CRLF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
    ["with CR alone", CLEAN.replaceAll("\n", "\r")],
    ["in UTF-16 with tabs", utf16("\ufeffid\tname\r\n007\tZoë\r\n9007199254740993\ta, b\r\n")],
    ["with semicolons", "id;name\n007;Zoë\n9007199254740993;a, b"],
    ["with Excel's line for the separator", "sep=|\nid|name\n007|Zoë\n9007199254740993|a, b"],
    ["under a title", `Orders, May 2026\n\n${CLEAN}`.replace(",", "")],
    ["under a padded title", `Orders,\n,\n${CLEAN}`],
    ["with blank rows and columns", 'id,name,,\n\n007,Zoë,,\n,,,\n9007199254740993,"a, b",,\n\n'],
    ["with stray spaces", ' id , name\n007, Zoë \n9007199254740993, "a, b"\n'],
    ["with formulas that keep digits", 'id,name\n="007",Zoë\n"=""9007199254740993""","a, b"'],
  ])("%s keeps its digits and zeros", async (_, content) => {
    expect(await read(content)).toMatchObject({ rows: ROWS, warnings: [] });
  });

  test("in the code page of Windows is read, with a warning", async () => {
    const { rows, warnings } = await read(Buffer.from("name\nZo\xeb \x80\n", "latin1"));
    expect(rows).toEqual([{ name: "Zoë €" }]);
    expect(warnings).toEqual([expect.stringContaining("Windows-1252")]);
  });

  test("of one column is not parted by what its values hold", async () => {
    expect((await read("path\na;b\nc;d\n")).rows).toEqual([{ path: "a;b" }, { path: "c;d" }]);
  });

  test("names a column with spaces as a variable can be named", async () => {
    expect((await read("Order ID,n\n1,2")).rows).toEqual([{ Order_ID: "1", n: "2" }]);
  });

  test("knows each row's line, past blank lines and values of several", async () => {
    expect((await read('a,b\r\n\r\n1,"x\r\ny"\r\n2,z\r\n')).lines).toEqual([3, 5]);
  });

  test.each([
    ["id,n\n9.0072E+15,1", 'rows.csv:2: The column "id" holds a long number'],
    ["id,n,day\n1,2,x\nTotal,2,", "rows.csv:3: The row seems to hold a total"],
    ["id,n,price\n,(kg),€\n1,2,3", "rows.csv:2: The row seems to hold the columns' units"],
    ["id,n\n1,2\n3\n4", "rows.csv:3: The row has 1 cell, and the header names 2 columns."],
  ])("%j warns once", async (content, warning) => {
    expect((await read(content)).warnings).toEqual([expect.stringContaining(warning)]);
  });

  test.each([
    ["", "rows.csv: The data file has no rows."],
    ["id,name\n,\n", "rows.csv: The data file has no rows."],
    ["id,id\n1,2", 'rows.csv:1: Two columns are named "id".'],
    ["1,2\n3,4", "rows.csv:1: The first row does not name the columns."],
    ["id,name\n1,a\n2,b,c\n3,d", "rows.csv:3: The row has 3 cells"],
    ['id,name\n1,a\n2,"b\n3,c', "rows.csv:3: A quote in this row is never closed."],
    ["PK\x03\x04", "The file is a workbook."],
  ])("%j is refused", async (content, message) => {
    expect(await refusal(content)).toContain(message);
  });

  test("gives back whatever was quoted into it, with any separator and line end", async () => {
    const cell = fc.string({ unit: fc.constantFrom(...'a0 ,;|\t"\n\r#ë{'), maxLength: 6 });
    const rows = fc.array(fc.record({ id: fc.nat().map(String), a: cell, b: cell }), {
      minLength: 1,
    });
    const property = fc.asyncProperty(
      rows,
      fc.constantFrom(",", ";", "\t", "|"),
      fc.constantFrom("\n", "\r\n"),
      async (written, separator, end) => {
        const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
        const lines = written.map((row) => Object.values(row).map(quoted).join(separator));
        const text = [["id", "a", "b"].join(separator), ...lines].join(end);
        expect((await read(text)).rows).toEqual(written);
      },
    );
    await fc.assert(property, { seed: 17, numRuns: 60 });
  });
});

describe("a JSON file", () => {
  const objects = ['{"id": "007", "name": "Zoë"}', '{"id": 9007199254740993, "name": "a, b"}'];

  test.each([
    ["rows.json", `[\n${objects.join(",\n")}\n]`],
    ["rows.ndjson", `\ufeff${objects.join("\r\n\r\n")}\r\n`],
    ["rows.jsonl", utf16(`\ufeff${objects.join("\n")}`)],
    ["rows.txt", objects.join("\n")],
  ])("%s keeps every digit", async (name, content) => {
    expect((await read(content, name)).rows).toEqual(ROWS);
  });

  test("gives a list or an object as its JSON", async () => {
    const { rows } = await read('{"tags": ["a", 1.10], "on": true, "none": null}', "rows.json");
    expect(rows).toEqual([{ tags: '["a", 1.10]', on: "true", none: "null" }]);
  });

  test.each([
    ["[]", "rows.json: The data file has no rows."],
    ['[{"a": 1},\n2]', "rows.json:2: The row is not a JSON object."],
    ['{"a": 1}\n{\n"a": b}', "rows.json:3: b is not JSON."],
    ['[{"a": 1},\n', "rows.json:2: The file ends inside a list."],
    ['{"a": 1, "a": 2}', 'rows.json:1: The row has "a" twice.'],
  ])("%j is refused", async (content, message) => {
    expect(await refusal(content, "rows.json")).toContain(message);
  });
});
