import { setTimeout as delay } from "node:timers/promises";
import { z } from "zod";
import type { Client } from "../../core/client/pool.ts";
import { type PreparedCall, prepareCall } from "../../core/client/prepare.ts";
import { homePath } from "../../core/home.ts";
import { MIB } from "../../core/limits.ts";
import { readPreferences } from "../../core/preferences.ts";
import type { RequestSpec } from "../../core/settings.ts";
import type { EngineContext } from "../context.ts";
import { operation, throttle, untilAborted, type Invocation } from "../operation.ts";
import { tabRequestShape, type TabRequest } from "../request.ts";
import { afterCall, checksFor, dropCaptures } from "../workspace/after-call.ts";
import { compileFilter, runFilter } from "./filter.ts";
import { startLiveCall } from "./live-call.ts";
import { createMatchSet } from "./match-set.ts";
import { createMessageLog } from "./message-log.ts";
import { openCalls } from "./open-calls.ts";
import { pageText } from "./paged-text.ts";
import { printerFor, readChanges, readDetail, readRows } from "./reading.ts";
import { saveFile, writeNdjson, type Write } from "./saving.ts";
import type { CallState, FilterProgress } from "./state.ts";

/** Checks and history wait this long, so that the page gets to pull the reply first. */
const REPLY_FIRST_MS = 30;

interface Ready {
  resolved: RequestSpec;
  client: Client;
  target: PreparedCall;
}

const index = z.int().min(0);
const view = z.object({ emitDefaults: z.boolean(), protoNames: z.boolean() });
const aCall = z.object({ id: z.string() });
const aMessage = aCall.extend({ index, view });
const aRange = aCall.extend({ from: index, count: index.max(1000) });
const anExport = aCall.extend({ view, filtered: z.boolean() });

export function createArea(context: EngineContext) {
  const { calls, find } = openCalls(context);

  async function prepare(request: TabRequest, signal: AbortSignal): Promise<Ready> {
    const resolved = await context.resolve(request);
    const client = (await context.pool()).client(resolved);
    return { resolved, client, target: await prepareCall(client, resolved, { signal }) };
  }

  async function start(
    request: TabRequest,
    { signal, update }: Invocation<CallState>,
  ): Promise<void> {
    const { resolved, client, target } = await prepare(request, signal).catch((error: unknown) => {
      dropCaptures(context, request);
      throw error;
    });
    const maxBytes = (await readPreferences()).maxLogMiB * MIB;
    signal.throwIfAborted();

    const log = createMessageLog({ folder: homePath("spill"), maxBytes });
    const call = startLiveCall(client, target, log, {
      until: resolved.until,
      checks: checksFor(context, resolved),
      onEnd: () => (push.flush(), delay(REPLY_FIRST_MS)),
    });
    const { id } = call.state();
    const push = throttle(() => update(call.state()));
    const exports: Promise<unknown>[] = [];
    calls.set(id, { call, exports });
    call.watch(() => push.request(), signal);
    signal.addEventListener("abort", () => call.cancel());
    push.flush();
    try {
      const result = await call.ended;
      await afterCall(context, { request, resolved, target, result, messages: log });
      if (result.checks.length > 0) update(call.state());
      await untilAborted(signal);
    } finally {
      calls.delete(id);
      await Promise.allSettled(exports);
      log.close();
    }
  }

  const printWhole = async ({ id, index, view }: z.infer<typeof aMessage>): Promise<string> => {
    const { call } = find(id);
    return printerFor(call, view, 2)(call.log.get(index));
  };

  function exportLog(
    { id, view, filtered }: z.infer<typeof anExport>,
    write: Write,
    signal: AbortSignal,
    onProgress: (fraction: number) => void,
  ): Promise<number> {
    const { call, matches, exports } = find(id);
    const part = { view, matches: filtered ? matches : undefined };
    const written = writeNdjson(call, part, write, signal, onProgress);
    exports.push(written);
    return written;
  }

  return {
    /** Lasts as long as the page shows the call. Leaving it cancels the call and frees its log. */
    start: operation(tabRequestShape, start),
    /** Sends the body's messages on a call that is open. */
    send: operation(aCall.extend({ request: tabRequestShape }), async ({ id, request }) => {
      const { call } = find(id);
      call.send(await call.target.encode((await context.resolve(request)).body ?? ""));
    }),
    finish: operation(aCall, ({ id }) => find(id).call.finish()),
    cancel: operation(aCall, ({ id }) => find(id).call.cancel()),

    rows: operation(aRange.extend({ view, filtered: z.boolean() }), (input) => {
      const { call, matches } = find(input.id);
      const { from, count } = input;
      const length = Math.max(0, Math.min(count, call.log.count - from));
      const indexes = input.filtered
        ? (matches?.slice(from, count) ?? [])
        : Array.from({ length }, (_, at) => from + at);
      return readRows(call, indexes, input.view);
    }),
    filter: operation(
      aCall.extend({ query: z.string().min(1), view }),
      async ({ id, query, view }, invocation: Invocation<FilterProgress>) => {
        const open = find(id);
        const filter = await compileFilter(open.call, query, view);
        invocation.signal.throwIfAborted();
        open.matches = createMatchSet();
        await runFilter(open.call, filter, open.matches, invocation);
      },
    ),
    /** Where a message stands among the filter's matches. */
    rank: operation(aCall.extend({ index }), ({ id, index }) => find(id).matches?.rank(index) ?? 0),

    detail: operation(aMessage, ({ id, index, view }) => readDetail(find(id).call, index, view)),
    changes: operation(aMessage, ({ id, index, view }) => readChanges(find(id).call, index, view)),
    whole: operation(aMessage, printWhole),

    /** Prints a large message whole, for `pageRows` and `pageFind`, and gives its row count. */
    page: operation(aMessage, async (input, { signal }) => {
      const text = await printWhole(input);
      signal.throwIfAborted();
      return (find(input.id).paged = pageText(text)).rowCount;
    }),
    pageRows: operation(aRange, ({ id, from, count }) => find(id).paged?.rows(from, count) ?? []),
    pageFind: operation(
      aCall.extend({ query: z.string(), from: z.int(), backwards: z.boolean() }),
      ({ id, query, from, backwards }) => find(id).paged?.find(query, from, backwards),
    ),

    saveMessage: operation(
      aMessage.extend({ path: z.string(), as: z.enum(["json", "bytes"]) }),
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
