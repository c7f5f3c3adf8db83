import type { IncomingMessage, ServerResponse } from "node:http";
import { PassThrough } from "node:stream";
import { type CallObserver, invoke } from "../core/client/invoke.ts";
import type { Client } from "../core/client/pool.ts";
import type { CallResult } from "../core/client/result.ts";
import { toReport } from "../core/errors.ts";
import { receivesStream, sendsStream, type WireCall } from "../core/transport/call.ts";
import { replyOnce, replyStream } from "./reply.ts";
import { demandPlainBody, encodeFor, readStream, readWhole, type Limits } from "./request.ts";
import type { Route, Routes, RouteTable } from "./routes.ts";
import { warningsOf } from "./warnings.ts";

export interface Exchange {
  request: IncomingMessage;
  response: ServerResponse;
  client: Client;
  signal: AbortSignal;
}

/** Serves one `POST /v1/pkg.Service/Method`. Whatever goes wrong is thrown. */
export async function serveCall(
  path: string,
  { request, response, client, signal }: Exchange,
  routes: Routes,
  limits: Limits,
): Promise<void> {
  demandPlainBody(request);
  const warnings = warningsOf(response);
  let text: string | undefined;
  let body: PassThrough | undefined;

  async function prepare(table: RouteTable): Promise<[Route, WireCall["messages"]]> {
    const route = await table.find(path);
    if (sendsStream(route.kind)) {
      // Through a pipe, so that a call which ends early leaves the socket open for its answer.
      body = text === undefined ? request.pipe(new PassThrough()) : new PassThrough().end(text);
      return [route, readStream(body, route, limits, warnings.add)];
    }
    text ??= await readWhole(request, limits.maxBodyBytes);
    return [route, await encodeFor(route, text, limits.maxMessageBytes, warnings.add)];
  }

  const table = await routes.current(client);
  const [route, messages] = await prepare(table).catch(async (error: unknown) => {
    // The caller may know of a method or a field that is newer than the table.
    const { code } = toReport(error);
    const mayBeNew = code === "not-found" || (code === "body" && text !== undefined);
    const newer = mayBeNew && (await routes.newerThan(table, client));
    if (!newer) throw error;
    return prepare(newer);
  });
  try {
    const { kind, method: descriptor, schema: types } = route;
    const call = (observer: CallObserver): Promise<CallResult> =>
      invoke(client, { method: path, kind, descriptor, types }, { messages, signal, ...observer });
    await (receivesStream(kind) ? replyStream : replyOnce)(call, route, response, warnings);
  } finally {
    if (body) request.unpipe(body);
    body?.destroy();
  }
}
