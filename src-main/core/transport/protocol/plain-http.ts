// A response that is not in the protocol, such as a gateway's error page.
import { ConnectionFailure, type HttpAnswer } from "../../connection/trace.ts";
import type { MetadataEntry } from "../../settings.ts";
import { valueOf } from "../metadata.ts";
import { STATUS } from "../status.ts";
import { parseStatus } from "./parse-status.ts";
import type { BodyReader, Response } from "./response.ts";

/** Enough of a page to find its title, or a gateway's one-line reason. */
export const MAX_BODY_BYTES = 2048;

export function httpAnswer(status: number, headers: MetadataEntry[], body: Buffer): HttpAnswer {
  return {
    status,
    contentType: valueOf(headers, "content-type"),
    server: valueOf(headers, "server"),
    location: valueOf(headers, "location"),
    body: body.subarray(0, MAX_BODY_BYTES).toString(),
  };
}

export function endAsPlainHttp(response: Response, body: Buffer): void {
  const { trace, header, listener } = response;
  const answer = httpAnswer(response.status, response.headers, body);
  // A bare 404 is how Connect servers and Envoy say UNIMPLEMENTED. A gateway that routes only
  // the older reflection service answers the newer one with a page.
  const isPage =
    answer.contentType?.includes("html") && !header.path.includes("/grpc.reflection.v1.");
  if (answer.status !== 404 || isPage)
    return listener.fail(new ConnectionFailure(trace, { at: "answer", answer }));
  const message = `HTTP 404: nothing is served at ${header.path}. Check the method, and the address's path.`;
  listener.end({ status: { code: STATUS.UNIMPLEMENTED, message }, trailers: [], source: "http" });
}

/** A page that never ends, such as a stream of events, is judged by its start after this long. */
const PAGE_WAIT_MS = 1000;

/** A proxy may put a failed gRPC status on such a response, which then counts. An OK never does. */
export function readPlainHttp(response: Response): BodyReader {
  let page = Buffer.alloc(0);
  const timer = setTimeout(() => end(undefined), PAGE_WAIT_MS).unref();

  function end(trailers: MetadataEntry[] | undefined): void {
    clearTimeout(timer);
    try {
      const ending = parseStatus(trailers ?? []) ?? parseStatus(response.headers);
      if (ending && ending.status.code !== STATUS.OK) response.listener.end(ending);
      else endAsPlainHttp(response, page);
    } catch (error) {
      response.listener.fail(error);
    }
  }

  return {
    push(chunk) {
      page = Buffer.concat([page, chunk]);
      if (page.length >= MAX_BODY_BYTES) end(undefined);
    },
    end,
    fail: () => end(undefined),
  };
}
