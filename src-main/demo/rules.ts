import type { DescMessage, Message } from "@bufbuild/protobuf";
import { pathToString } from "@bufbuild/protobuf/reflect";
import { createValidator } from "@bufbuild/protovalidate";
import { STATUS } from "../core/transport/status.ts";
import { Refusal } from "./handler.ts";

const validator = createValidator();

/** Refuses a request that breaks its buf.validate rules, as a real service would. */
export function enforceRules(type: DescMessage, request: Message): void {
  const result = validator.validate(type, request);
  if (result.kind === "error") throw result.error;
  if (result.kind === "valid") return;
  const fieldViolations = result.violations.map(({ field, message }) => ({
    field: pathToString(field),
    description: message,
  }));
  throw new Refusal(STATUS.INVALID_ARGUMENT, result.error.message, {
    BadRequest: { fieldViolations },
  });
}
