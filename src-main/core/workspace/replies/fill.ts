// Fills in the variables and computed values of a saved reply.
import type { Bindings } from "../../client/checks/expression.ts";
import { celMessage } from "../../client/checks/values.ts";
import type { PreparedCall } from "../../client/prepare.ts";
import { readScope, type Scope } from "../scope.ts";
import { createExpander } from "../variables/expand.ts";
import { createVariables } from "../variables/lookup.ts";
import { MASK } from "../variables/mask.ts";
import type { Syntax } from "../variables/template.ts";
import type { ReplyFile } from "./format.ts";

/** `requests` are the messages of the call's body, and `request` is the last of them. */
function bindingsOf({ descriptor, types, messages }: PreparedCall): Bindings {
  if (!descriptor) return {};
  const { registry } = types;
  const requests = messages.map((bytes) => celMessage(descriptor.input, bytes, { registry }));
  const request = requests.at(-1);
  return request === undefined ? { requests } : { requests, request };
}

/** A secret comes out masked, as it does in the reply that this is compared with. */
export async function fillReply(
  file: ReplyFile,
  scope: Scope,
  call: PreparedCall,
): Promise<ReplyFile> {
  const { body, statusMessage, details } = file;
  if (![body, statusMessage, details].some((text) => text?.includes("{{"))) return file;
  const options = { hide: () => MASK, bindings: bindingsOf(call) };
  const expander = createExpander(scope, createVariables(scope, readScope(scope)), options);
  const fill = async (text: string | undefined, syntax: Syntax): Promise<string | undefined> =>
    text && expander.expand(text, "the snapshot", syntax);
  return {
    ...file,
    body: await fill(body, "json"),
    statusMessage: await fill(statusMessage, "plain"),
    details: await fill(details, "json"),
  };
}
