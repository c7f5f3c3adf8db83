// Plain HTTP/1.1 over the same sockets as gRPC, for token endpoints and for diagnosis.
import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import { dial } from "./dial.ts";
import { failureAt, type Trace } from "./trace.ts";

export interface HttpReply {
  status: number;
  /** Names and values in turn. */
  rawHeaders: string[];
  /** No more than was asked for, give or take a chunk. */
  body: Buffer;
}

/** One POST, or a GET if there is no body, on a connection of its own. It follows no redirect. */
export async function postOnce(
  trace: Trace,
  post: { path: string; headers: Record<string, string>; body?: string | Buffer; maxBytes: number },
  signal: AbortSignal,
): Promise<HttpReply> {
  const socket = await dial(trace, ["http/1.1"], signal);
  try {
    const headers = { ...post.headers, host: trace.route.authority };
    const method = post.body === undefined ? "GET" : "POST";
    const options = { method, path: post.path, headers, signal };
    const sending = request({ ...options, createConnection: () => socket }).on("error", () => {});
    const [response] = (await once(sending.end(post.body), "response")) as [IncomingMessage];
    let body = Buffer.alloc(0);
    for await (const chunk of response) {
      body = Buffer.concat([body, chunk as Buffer]);
      if (body.length >= post.maxBytes) break;
    }
    return { status: response.statusCode ?? 0, rawHeaders: response.rawHeaders, body };
  } catch (error) {
    throw failureAt("http", trace, signal.aborted ? signal.reason : error);
  } finally {
    socket.destroy();
  }
}
