// The operations by which a page reads the messages of an open call.
import { z } from "zod";
import { applyCaptures } from "../../core/workspace/checks/captures.ts";
import type { EngineContext } from "../context.ts";
import { operation, type Invocation } from "../operation.ts";
import { tabRequestShape } from "../request.ts";
import { memoryOf } from "../workspace/memory.ts";
import { readingShape } from "./bytes/readings.ts";
import { readChanges } from "./changes.ts";
import { choose, columnsShape, readChoices } from "./choices.ts";
import { EDITOR_CHARS, readDetail, showMessage, usesAt } from "./detail.ts";
import { compileFilter, startFilter } from "./filter.ts";
import { openCalls } from "./open-calls.ts";
import { pageText } from "./paged-text.ts";
import { printerFor } from "./reading.ts";
import { readRows } from "./rows.ts";
import { saveFile, writeNdjson, type Write } from "./saving.ts";
import type { FilterProgress, PlotProgress } from "./state.ts";
import { valueOperations } from "./value-operations.ts";
import { viewShape as view } from "./view-shape.ts";

const index = z.int().min(0);
const aCall = z.object({ id: z.string() });
const aMessage = aCall.extend({ index, view });
const aRange = aCall.extend({ from: index, count: index.max(1000) });
const bytes = z.literal("text").optional();
const aWhole = aMessage.extend({ bytes });
const anExport = aCall.extend({
  view,
  filtered: z.boolean(),
  timed: z.boolean().optional(),
  bytes,
});

export function createOperations(context: EngineContext) {
  const { find } = openCalls(context);

  const printWhole = async ({
    id,
    index,
    view,
    bytes,
  }: z.infer<typeof aWhole>): Promise<string> => {
    const { call } = find(id);
    return printerFor(call, view, { bytes })(call.log.get(index));
  };

  function exportLog(
    { id, filtered, ...how }: z.infer<typeof anExport>,
    write: Write,
    signal: AbortSignal,
    onProgress: (fraction: number) => void,
  ): Promise<number> {
    const { call, filter, exports } = find(id);
    const part = { ...how, matches: filtered ? filter?.matches : undefined };
    const written = writeNdjson(call, part, write, signal, onProgress);
    exports.push(written);
    return written;
  }

  return {
    rows: operation(
      aRange.extend({ view, filtered: z.boolean(), columns: columnsShape.optional() }),
      (input, { signal }) => {
        const { call, filter } = find(input.id);
        const { from, count } = input;
        const length = Math.max(0, Math.min(count, call.log.count - from));
        const indexes = input.filtered
          ? (filter?.matches.slice(from, count) ?? [])
          : Array.from({ length }, (_, at) => from + at);
        return readRows(call, indexes, input, signal);
      },
    ),
    filter: operation(
      aCall.extend({ query: z.string().min(1), view }),
      async ({ id, query, view }, invocation: Invocation<FilterProgress>) => {
        const open = find(id);
        const filter = await compileFilter(open.call, query, view, invocation.signal);
        invocation.signal.throwIfAborted();
        open.filter = startFilter(open.call, filter, invocation);
        await open.filter.ended;
      },
    ),
    /** Where a message stands among the filter's matches. */
    rank: operation(
      aCall.extend({ index }),
      ({ id, index }) => find(id).filter?.matches.rank(index) ?? 0,
    ),
    plot: operation(
      aCall.extend({ column: z.string(), filtered: z.boolean() }),
      async (input, invocation: Invocation<PlotProgress>) =>
        (await import("./plot.ts")).runPlot(find(input.id), input, invocation),
    ),

    detail: operation(aMessage, ({ id, index, view }, { signal }) =>
      readDetail(find(id).call, index, view, signal),
    ),
    changes: operation(
      aMessage.extend({ against: index.optional(), filtered: z.boolean().optional() }),
      (input, { signal }) => {
        const { call, filter } = find(input.id);
        return readChanges(call, input, input.filtered ? filter?.matches : undefined, signal);
      },
    ),
    whole: operation(aWhole, printWhole),

    /** Prints a large message whole, for the other `page` operations and for its values. */
    page: operation(aMessage, async ({ id, index, view }, { signal }) => {
      const shown = await showMessage(find(id).call, index, view, { signal });
      signal.throwIfAborted();
      const { text } = (find(id).paged = { index, shown, text: pageText(shown.annotated.text) });
      return { rowCount: text.rowCount, warnings: shown.warnings };
    }),
    pageRows: operation(
      aRange,
      ({ id, from, count }) => find(id).paged?.text.rows(from, count) ?? [],
    ),
    pageFind: operation(
      aCall.extend({ query: z.string(), from: z.int(), backwards: z.boolean() }),
      ({ id, query, from, backwards }) => find(id).paged?.text.find(query, from, backwards),
    ),
    pageOffset: operation(
      aCall.extend({ row: index }),
      ({ id, row }) => find(id).paged?.text.offsetOf(row) ?? 0,
    ),

    ...valueOperations(aMessage.extend({ paged: z.boolean().optional() }), async (of, signal) => {
      const { call, paged } = find(of.id);
      const shown =
        of.paged && paged?.index === of.index
          ? paged.shown
          : await showMessage(call, of.index, of.view, {
              signal,
              maxChars: of.paged ? undefined : EDITOR_CHARS,
            });
      return {
        ...shown,
        usesOf: (path) => usesAt(call, of.index, { part: shown.part, path }, signal),
      };
    }),
    /** Gives a variable the value that the request will capture from now on. */
    capture: operation(
      aCall.extend({ index, name: z.string(), column: z.string() }),
      async (input, { signal }) => {
        const { call, request } = find(input.id);
        const { capturedText } = await import("./cel/expression.ts");
        const text = await capturedText(call, input.column, call.log.get(input.index), signal);
        applyCaptures(
          memoryOf(context).captured(request.origin),
          [input.name],
          new Map([[input.name, text]]),
        );
      },
    ),
    complete: operation(
      z.object({
        request: tabRequestShape,
        before: z.string(),
        subject: z.enum(["check", "filter", "part"]),
      }),
      async ({ request, before, subject }, { signal }) => {
        const [{ bodyOf }, { complete }] = await Promise.all([
          import("../editor/body.ts"),
          import("./cel/complete.ts"),
        ]);
        // The names of a check are worth having with no schema too.
        const body = await bodyOf(context, request, signal).catch(() => undefined);
        return complete(before, subject, body?.method);
      },
    ),

    choices: operation(z.void(), readChoices),
    chooseReading: operation(
      z.object({ field: z.string(), reading: readingShape.optional() }),
      ({ field, reading }) => choose("readings", field, reading),
    ),
    chooseColumns: operation(
      z.object({ method: z.string(), columns: columnsShape }),
      ({ method, columns }) => choose("columns", method, columns.length > 0 ? columns : undefined),
    ),

    saveMessage: operation(
      aWhole.extend({ path: z.string(), as: z.enum(["json", "bytes"]) }),
      async (input) => {
        const { message } = find(input.id).call.log.get(input.index);
        const data = input.as === "bytes" ? message : `${await printWhole(input)}\n`;
        await saveFile(input.path, (write) => write(data));
      },
    ),
    saveLog: operation(
      anExport.extend({ path: z.string() }),
      (input, { signal, update }: Invocation<number>) =>
        saveFile(input.path, (write) => exportLog(input, write, signal, update)),
    ),
    /** The same lines as updates, for a page that has no files and downloads them instead. */
    streamLog: operation(anExport, (input, { signal, update }: Invocation<string>) =>
      exportLog(
        input,
        (text) => Promise.resolve(update(String(text))),
        signal,
        () => {},
      ),
    ),
  };
}
