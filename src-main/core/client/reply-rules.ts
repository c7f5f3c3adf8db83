// What a method allows its replies to be: how many, and of which type.
import { WireError } from "../codec/wire/cursor.ts";
import { createValidator } from "../codec/wire/validate.ts";
import { WirecallError } from "../errors.ts";
import { receivesStream } from "../transport/call.ts";
import { malformed } from "../transport/reply-errors.ts";
import { asStatus, STATUS } from "../transport/status.ts";
import type { CallTarget } from "./prepare.ts";

export type Method = Pick<CallTarget, "method" | "kind" | "descriptor" | "types">;

export interface ReplyRules {
  /** Throws for a reply that the method cannot have. `index` counts from 0. */
  checkReply(message: Uint8Array, index: number): void;
  /** Throws if the call cannot end OK after this many replies. */
  checkCount(count: number): void;
}

function wrongCount(how: string): WirecallError {
  return malformed(`the method has one reply, and the server ${how}`, STATUS.UNIMPLEMENTED);
}

function unreadable({ descriptor }: Method, cause: WireError, index: number): WirecallError {
  const { offset, reason } = cause.fault;
  const reply = `Reply ${(index + 1).toLocaleString("en-US")}`;
  if (cause.code === "limit")
    return new WirecallError("limit", `${reply} cannot be read: ${reason}.`, { cause });
  const status = STATUS.INTERNAL;
  const type = descriptor?.output.typeName ?? "protobuf";
  const message = `${reply} cannot be read as ${type}: at byte ${offset}, ${reason}. ${asStatus(status)}`;
  const fix = descriptor
    ? "Check that the schema is the server's own. If it is, the server or a proxy is at fault."
    : "The fault lies with the server, or with a proxy on the way.";
  return new WirecallError("reply", message, { fix, cause, detail: { status, offset } });
}

export function replyRulesOf(method: Method): ReplyRules {
  const validate = createValidator(method.descriptor?.output, method.types.registry);
  const isSingle = !receivesStream(method.kind);
  return {
    checkReply(message, index) {
      if (isSingle && index > 0) throw wrongCount("sent more");
      try {
        validate(message);
      } catch (error) {
        throw error instanceof WireError ? unreadable(method, error, index) : error;
      }
    },
    checkCount(count) {
      if (isSingle && count === 0) throw wrongCount("ended OK with none");
    },
  };
}
