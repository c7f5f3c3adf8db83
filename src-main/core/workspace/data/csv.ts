// CSV as spreadsheets save it: any usual separator and line end, and a title above the header.
import { pipeline, Readable } from "node:stream";
import { CsvError, type Options, parse } from "csv-parse";
import { parse as parseWhole } from "csv-parse/sync";
import { formatBytes } from "../../limits.ts";
import { plural } from "../../text.ts";
import { isVariableName } from "../variables/template.ts";
import { columnName, dataError, MAX_ROW_CHARS, type Reading, type Row } from "./row.ts";

const SEPARATORS = [",", ";", "\t", "|"];
/** Excel's own way to name the separator. */
const SEPARATOR_LINE = /^"?sep=(.)"?[ \t]*(?:\r\n?|\n)/i;
const LINE_BREAK = /\r\n?|\n/g;
/** What an export writes so that a spreadsheet keeps the zeros of `007`. */
const TEXT_FORMULA = /^="([^"]*)"$/;
const ROUNDED_NUMBER = /^\d[.,]\d+E\+(1[1-9]|[2-9]\d)$/;
const TOTAL = /^((grand |sub)?totals?|sum|summe):?$/i;
const UNIT = /^(|[\p{Sc}%]|[([].{1,12}[)\]])$/u;
const SAMPLED_RECORDS = 30;

const OPTIONS: Options = {
  record_delimiter: ["\r\n", "\n", "\r"],
  relax_column_count: true,
  relax_quotes: true,
  trim: true,
  max_record_size: MAX_ROW_CHARS,
};

interface Layout {
  separator: string;
  /** How many records stand above the header. */
  above: number;
  /** How well the rows fit the header. */
  fit: number;
}

const filled = (cells: string[]): number => cells.filter((cell) => cell !== "").length;
const widthOf = (cells: string[]): number => cells.findLastIndex((cell) => cell !== "") + 1;

/** As many records as can be read from a text that may end anywhere. */
function sample(head: string, delimiter: string): string[][] {
  const records: string[][] = [];
  const keep = (record: string[]): null => (records.push(record), null);
  try {
    parseWhole(head, { ...OPTIONS, delimiter, to_line: SAMPLED_RECORDS * 4, on_record: keep });
  } catch {
    // The reading proper reports it, if this is the separator.
  }
  return records.slice(0, SAMPLED_RECORDS);
}

/** The header is the first record as wide as those below it, unless a plain name comes before. */
function headerIndex(records: string[][]): number {
  const widest = Math.max(...records.map(filled));
  const first = records.findIndex((cells) => filled(cells) > 0);
  const isTitle = (cells: string[], at: number): boolean => {
    const [text = ""] = cells;
    if (text.startsWith("#") && !isVariableName(cells[1] ?? "")) return true;
    if (filled(cells) > 1)
      return filled(cells) < widest && filled(records[at + 1] ?? ["end"]) === 0;
    if (filled(cells) === 0) return true;
    const isSetApart = cells.length > 1 || filled(records[at + 1] ?? []) === 0;
    return widest > 1 && (isSetApart || !isVariableName(text));
  };
  const index = records.findIndex((cells, at) => !isTitle(cells, at));
  return index === -1 ? Math.max(first, 0) : index;
}

function layoutBy(head: string, separator: string): Layout {
  const records = sample(head, separator);
  const above = headerIndex(records);
  const [header = [], ...rest] = records.slice(above);
  const rows = rest.filter((cells) => filled(cells) > 0);
  const fitting = rows.filter((cells) => cells.length === header.length).length;
  const names = header.filter((heading) => isVariableName(columnName(heading))).length;
  // A header that a separator does not part says nothing for it, and a late one says little.
  const fit = names < 2 ? 0 : ((fitting + 1) / (rows.length + 1) + names / 1000) / (above + 1);
  return { separator, above, fit };
}

function layoutOf(head: string): Layout {
  const stated = SEPARATOR_LINE.exec(head);
  if (stated?.[1]) {
    const layout = layoutBy(head.slice(stated[0].length), stated[1]);
    return { ...layout, above: layout.above + 1 };
  }
  const layouts = SEPARATORS.map((separator) => layoutBy(head, separator));
  const best = layouts.reduce((best, layout) => (layout.fit > best.fit ? layout : best));
  // One column, which its own values must not be taken to part.
  const first = head.trimStart().split(LINE_BREAK, 1)[0] ?? "";
  return best.above > 0 && isVariableName(first) && best.separator !== ","
    ? (layouts[0] as Layout)
    : best;
}

function namesOf(header: string[], line: number, { file }: Reading): string[] {
  const names = header.slice(0, widthOf(header)).map(columnName);
  const twice = names.find((name, at) => name !== "" && names.indexOf(name) < at);
  if (!names.some(isVariableName)) {
    const fix = "Put the columns' names in the first line, such as: id,quantity";
    throw dataError(file, line, "The first row does not name the columns.", fix);
  }
  if (twice === undefined) return names;
  throw dataError(file, line, `Two columns are named "${twice}".`, "Rename one.");
}

/** What people add to a sheet for their own eyes. It may be data too, so it is sent. */
function remarkIn(cells: string[], number: number): string | undefined {
  if (!cells.includes("")) return undefined;
  if (TOTAL.test(cells[0] ?? "")) return "a total";
  return number === 1 && cells.every((cell) => UNIT.test(cell)) ? "the columns' units" : undefined;
}

function valuesOf(
  names: string[],
  cells: string[],
  line: number,
  { file, warn }: Reading,
): Row["values"] {
  const place = { file, line };
  const counts = (cellCount: number): string =>
    `The row has ${plural(cellCount, "cell")}, and the header names ${plural(names.length, "column")}.`;
  if (widthOf(cells) > names.length) {
    const fix = "Put quotes around a value that holds the separator, and keep the header first.";
    throw dataError(file, line, counts(widthOf(cells)), fix);
  }
  if (cells.length < names.length)
    warn("short", { message: counts(cells.length), fix: "The rest count as empty.", place });
  const values = new Map<string, string>();
  for (const [at, name] of names.entries()) {
    const cell = cells[at] ?? "";
    if (ROUNDED_NUMBER.test(cell)) {
      warn("rounded", {
        message: `The column "${name}" holds a long number that a spreadsheet seems to have rounded.`,
        fix: "Format the column as text, and enter its values again.",
        place,
      });
    }
    if (name !== "") values.set(name, TEXT_FORMULA.exec(cell)?.[1] ?? cell);
  }
  return values;
}

function worded(error: CsvError, file: string, line: number): Error {
  if (error.code === "CSV_MAX_RECORD_SIZE") {
    const message = `The row is over the limit of ${formatBytes(MAX_ROW_CHARS)}.`;
    return dataError(file, line, message, "Look for a quote that is never closed.");
  }
  // The library's own words quote the value, which may be a secret.
  const fault = error.code === "CSV_QUOTE_NOT_CLOSED" ? "is never closed" : "has text after it";
  const fix = 'Within quotes, write a quote as "".';
  return dataError(file, line, `A quote in this row ${fault}.`, fix);
}

/** `head` is the start of the text, from which its layout is told. */
export async function* csvRows(
  head: string,
  text: AsyncIterable<string>,
  reading: Reading,
): AsyncGenerator<Row> {
  const { separator: delimiter, above } = layoutOf(head);
  let next = 1;
  // Counted as it parses, since a fault drops the records that were not read yet.
  function withLine(cells: string[]): { cells: string[]; line: number } {
    const line = next++;
    for (const cell of cells) next += cell.match(LINE_BREAK)?.length ?? 0;
    return { cells, line };
  }
  const parser = parse({ ...OPTIONS, delimiter, on_record: withLine as never });
  const records = pipeline(Readable.from(text, { highWaterMark: 1 }), parser, () => {});
  let names: string[] | undefined;
  let [index, number] = [0, 0];
  try {
    for await (const { cells, line } of records as AsyncIterable<ReturnType<typeof withLine>>) {
      if (index++ < above || filled(cells) === 0) continue;
      // The end of a Markdown code fence, whose start has passed for a title.
      if (above > 0 && cells.length === 1 && cells[0] === "```") continue;
      if (names === undefined) {
        names = namesOf(cells, line, reading);
        continue;
      }
      const remark = remarkIn(cells, ++number);
      if (remark) {
        const message = `The row seems to hold ${remark}, and is sent like any other.`;
        reading.warn(remark, { message, fix: "Remove it.", place: { file: reading.file, line } });
      }
      yield { number, line, values: valuesOf(names, cells, line, reading) };
    }
  } catch (error) {
    throw error instanceof CsvError ? worded(error, reading.file, next) : error;
  }
}
