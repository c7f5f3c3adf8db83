// Requests on their way in from other tools, and out as commands.
import { z } from "zod";
import { userIdentityFor } from "../../core/connection/host-certificates.ts";
import type { BodySchema } from "../../core/workspace/commands/body-bytes.ts";
import type { CopiedCommand } from "../../core/workspace/commands/copy.ts";
import type { EngineContext } from "../context.ts";
import type { InTurn } from "../../core/in-turn.ts";
import { operation } from "../operation.ts";
import { tabRequestShape } from "../request.ts";
import { resolveTab } from "./resolve.ts";

const copying = z.object({
  request: tabRequestShape,
  tool: z.enum(["wirecall", "grpcurl", "buf curl"]),
  shell: z.enum(["posix", "powershell"]),
  withSecrets: z.boolean().optional(),
});

async function command(
  context: EngineContext,
  { request, ...options }: z.infer<typeof copying>,
  signal: AbortSignal,
): Promise<CopiedCommand> {
  const { copyCommand, standIn } = await import("../../core/workspace/commands/copy.ts");
  const unchecked = {
    ...request,
    spec: { ...request.spec, expect: undefined, capture: undefined },
  };
  const { spec, readFile } = await resolveTab(
    context,
    unchecked,
    options.withSecrets ? { purpose: "call" } : { hide: standIn },
  );
  async function bodySchema(): Promise<BodySchema | undefined> {
    const { bodyOf } = await import("../editor/body.ts");
    const body = await bodyOf(context, unchecked, signal).catch(() => undefined);
    return (
      body && { type: body.type, types: body.schema, readFile, root: request.origin?.workspace }
    );
  }
  const copied = await copyCommand(spec, { ...options, bodySchema });
  const identity = options.tool === "wirecall" ? undefined : await userIdentityFor(spec);
  if (identity)
    copied.notes.push(`${options.tool} does not know your certificate for this host, ${identity}.`);
  return copied;
}

export function createOperations(context: EngineContext, turn: InTurn) {
  return {
    import: operation(
      z.object({ source: z.string(), into: z.string() }),
      async ({ source, into }) => {
        const { importInto } = await import("../../core/workspace/import/write.ts");
        return turn(() => importInto(source, into));
      },
    ),
    fromCommand: operation(z.object({ text: z.string() }), async ({ text }) =>
      (await import("../../core/workspace/commands/paste.ts")).pastedRequest(text),
    ),
    toCommand: operation(copying, (input, { signal }) => command(context, input, signal)),
  };
}
