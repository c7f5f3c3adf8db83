import { ConnectionFailure, type HttpAnswer, type Trace } from "../connection/trace.ts";
import type { MetadataEntry } from "../settings.ts";
import type { Status } from "./call.ts";
import type { Sink } from "./link.ts";
import { valueOf } from "./metadata.ts";
import { STATUS } from "./status.ts";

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

/** Ends a call that was answered in plain HTTP. */
export function endWithAnswer(answer: HttpAnswer, path: string, trace: Trace, sink: Sink): void {
  // A bare 404 is how Connect servers and Envoy say UNIMPLEMENTED. A gateway that routes only
  // the older reflection service answers the newer one with a page.
  const isPage = answer.contentType?.includes("html") && !path.includes("/grpc.reflection.v1.");
  if (answer.status !== 404 || isPage) {
    return sink.fail(new ConnectionFailure(trace, { at: "answer", answer }));
  }
  const message = `HTTP 404: nothing is served at ${path}. Check the method, and the address's path.`;
  sink.end({ code: STATUS.UNIMPLEMENTED, message }, []);
}

/** True for the status that `endWithAnswer` makes, which no server has sent. */
export function isBare404({ code, message }: Status): boolean {
  return code === STATUS.UNIMPLEMENTED && message.startsWith("HTTP 404: ");
}
