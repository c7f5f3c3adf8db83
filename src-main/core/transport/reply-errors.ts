import { WirecallError } from "../errors.ts";
import { formatBytes } from "../limits.ts";
import { asStatus, STATUS } from "./status.ts";

export function tooLarge(what: string, limit: number): WirecallError {
  const message = `${what} over the limit of ${formatBytes(limit)} for a message.`;
  return new WirecallError("limit", message, {
    fix: "Raise the largest message size in the settings, or with --max-message-size.",
    detail: { isSetting: true },
  });
}

/** `status` is the one that the protocol's specification names for such a reply. */
export function malformed(what: string, status: number = STATUS.INTERNAL): WirecallError {
  return new WirecallError("reply", `The reply is malformed: ${what}. ${asStatus(status)}`, {
    fix: "The fault lies with the server, or with a proxy on the way.",
    detail: { status },
  });
}
