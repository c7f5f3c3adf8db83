// A body whose last envelope holds the status, as in gRPC-Web and in Connect's streams.
import { MIB } from "../../limits.ts";
import type { Ending } from "../call.ts";
import { malformed } from "../reply-errors.ts";
import { STATUS } from "../status.ts";
import { COMPRESSED, decompress, readEnvelopes } from "./envelope.ts";
import { type BodyReader, checkCodec, contentTypeOf, type Response } from "./response.ts";

/** The status must be the last of a body. One that stays open after it is not waited for longer. */
const BODY_END_WAIT_MS = 250;

export interface StatusEnvelope {
  flag: number;
  /** The name of the compression of envelopes. */
  encoding: string | undefined;
  parse(payload: Buffer): Ending;
}

export function readWithStatusInBody(response: Response, last: StatusEnvelope): BodyReader {
  const { headers, limit, listener } = response;
  const { codec } = contentTypeOf(response);
  let ending: Ending | undefined;
  let timer: NodeJS.Timeout | undefined;

  /** Nothing that follows a failed status can make it worse, but it can undo an OK. */
  function conclude(said: Ending, goesOn: boolean): void {
    clearTimeout(timer);
    if (!goesOn || said.status.code !== STATUS.OK) listener.end(said);
    else listener.fail(malformed("it goes on after its status"));
  }

  const envelopes = readEnvelopes({ limit, endFlag: last.flag }, (flags, bytes) => {
    if (ending) return conclude(ending, true);
    const isLast = flags & last.flag;
    const most = isLast ? Math.max(limit, MIB) : limit;
    const payload = flags & COMPRESSED ? decompress(bytes, last.encoding, most) : bytes;
    if (!isLast) {
      checkCodec(codec);
      return void listener.message(payload);
    }
    const said = (ending = last.parse(payload));
    timer = setTimeout(() => conclude(said, envelopes.isPartial()), BODY_END_WAIT_MS);
  });

  listener.headers(headers);
  return {
    push(chunk) {
      try {
        envelopes.push(chunk);
      } catch (error) {
        if (!ending) throw error;
        conclude(ending, true);
      }
    },
    end() {
      if (ending) return conclude(ending, envelopes.isPartial());
      const where = envelopes.isPartial() ? "in the middle of a message" : "with no status";
      throw malformed(`it ends ${where}`);
    },
    fail: (error) => (ending ? conclude(ending, envelopes.isPartial()) : listener.fail(error)),
  };
}
