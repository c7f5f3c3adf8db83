// A whole body that a server or a proxy has compressed. Browsers undo that unseen, so gRPC-Web allows it.
import type { Transform } from "node:stream";
import { createBrotliDecompress, createGunzip, createInflate } from "node:zlib";
import { valueOf } from "../metadata.ts";
import { malformed } from "../reply-errors.ts";
import type { HttpRequest, ResponseListener } from "./http-client.ts";

const DECODERS = new Map<string, () => Transform>([
  ["gzip", createGunzip],
  ["x-gzip", createGunzip],
  ["deflate", createInflate],
  ["br", createBrotliDecompress],
]);

/** Sends a request whose response reaches `listener` with its `content-encoding` undone. */
export function decodeContent(
  send: (listener: ResponseListener) => HttpRequest,
  listener: ResponseListener,
): HttpRequest {
  let encoding = "identity";
  /** Made for the first byte, since an empty body is never decompressed, whatever its label. */
  let decoder: Transform | undefined;
  let conclude: (() => void) | undefined;
  let isBroken = false;

  function openDecoder(): Transform | undefined {
    const create = DECODERS.get(encoding);
    if (!create) listener.fail(malformed(`its body is compressed with ${encoding}, not with gzip`));
    return create?.()
      .on("data", listener.data)
      .on("drain", () => request.resume())
      .on("end", () => conclude?.())
      .on("error", () => {
        if (isBroken) conclude?.();
        else listener.fail(malformed(`its body is not ${encoding}`));
      });
  }

  function afterData(last: () => void): void {
    if (!decoder || decoder.readableEnded) return last();
    conclude = last;
    decoder.end();
  }

  const request = send({
    head(status, headers) {
      encoding = valueOf(headers, "content-encoding")?.trim().toLowerCase() || "identity";
      listener.head(status, headers);
    },
    data(chunk) {
      if (encoding === "identity") return listener.data(chunk);
      decoder ??= openDecoder();
      if (decoder?.write(chunk) === false) request.pause();
    },
    end: (trailers) => afterData(() => listener.end(trailers)),
    fail(error) {
      isBroken = true;
      afterData(() => listener.fail(error));
    },
  });

  return {
    ...request,
    pause: () => void (decoder ?? request).pause(),
    resume: () => void (decoder ?? request).resume(),
    abort() {
      decoder?.destroy();
      request.abort();
    },
  };
}
