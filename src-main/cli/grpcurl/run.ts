import { createPool, type Pool } from "../../core/client/pool.ts";
import { findTarget } from "../../core/client/prepare.ts";
import type { Schema } from "../../core/schema/schema.ts";
import type { GrpcurlCommand } from "../../core/workspace/commands/grpcurl.ts";
import { withSchema } from "../client.ts";
import { terminalInteraction } from "../interaction.ts";
import { invokeMethod } from "./invoke.ts";
import { atStage } from "./stage.ts";

function stageOf({ action, symbol, request: { schema } }: GrpcurlCommand): string {
  if (action === "invoke") return `Error invoking method "${symbol}"`;
  if (schema?.protos) return "Failed to process proto source files.";
  if (schema?.protosets) return "Failed to process proto descriptor sets.";
  return "Failed to list services";
}

async function writeFiles(
  schema: Schema,
  symbols: string[],
  command: GrpcurlCommand,
): Promise<void> {
  const { protosetOut, protoOutDir } = command;
  if (protosetOut === undefined && protoOutDir === undefined) return;
  const { exportProtos, exportProtoset } = await import("../../core/schema/export/files.ts");
  try {
    if (protosetOut !== undefined) await exportProtoset(schema, protosetOut, symbols);
    if (protoOutDir !== undefined) await exportProtos(schema, protoOutDir, symbols);
  } catch (error) {
    throw atStage(error, "Failed to write the schema");
  }
}

async function run(pool: Pool, command: GrpcurlCommand): Promise<void> {
  const { action, request, reflectionMetadata } = command;
  const started = performance.now();
  const reflecting = pool.client({
    ...request,
    metadata: reflectionMetadata,
    maxTime: request.deadline,
  });
  if (action !== "invoke") {
    const { list, describe } = await import("./browse.ts");
    return withSchema(reflecting, async (schema) => {
      const symbols = await (action === "list" ? list : describe)(schema, command);
      await writeFiles(schema, symbols, command);
    });
  }
  const [schema, target] = await withSchema(reflecting, async (loaded) => {
    return [loaded, await findTarget(reflecting, { method: request.method })] as const;
  });
  await writeFiles(schema, [target.method], command);
  // -max-time covers reflection too.
  const spent = (performance.now() - started) / 1000;
  const deadline =
    request.deadline && Math.max(Number((request.deadline - spent).toFixed(3)), 0.001);
  await invokeMethod(pool.client({ ...request, deadline }), schema, target, command);
}

/** Lists, describes or invokes. Nothing is ever taken from a workspace. */
export async function runGrpcurl(command: GrpcurlCommand): Promise<void> {
  try {
    await run(createPool(terminalInteraction(command.passphrase)), command);
  } catch (error) {
    throw atStage(error, stageOf(command), command.request.address);
  }
}
