import type { DescMethod } from "@bufbuild/protobuf";
import { type Client, createPool, type Pool } from "../../core/client/pool.ts";
import { type CallTarget, findTarget } from "../../core/client/prepare.ts";
import { detailOf, messageOf, WirecallError } from "../../core/errors.ts";
import { loadSchema } from "../../core/schema/load.ts";
import type { Schema } from "../../core/schema/schema.ts";
import type { Status } from "../../core/transport/call.ts";
import { STATUS } from "../../core/transport/status.ts";
import type { GrpcurlCommand } from "../../core/workspace/commands/grpcurl.ts";
import { withSchema } from "../client.ts";
import { terminalInteraction } from "../interaction.ts";
import { sendable } from "./headers.ts";
import { invokeMethod } from "./invoke.ts";
import { atStage } from "./stage.ts";
import { reportStatus } from "./status.ts";

/** Go never pings more often, whatever it is told, and servers end a connection that does. */
const LEAST_PING_SECONDS = 10;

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

/** grpcurl takes a method's full name alone. */
async function exactTarget(
  client: Client,
  method = "",
): Promise<CallTarget & { descriptor: DescMethod }> {
  const { descriptor, ...target } = await findTarget(client, { method });
  if (descriptor && target.method === method) return { ...target, descriptor };
  const message = `given method name "${method}" is not a full name such as 'pkg.Service/Method'`;
  throw new WirecallError("not-found", message, { fix: `Did you mean ${target.method}?` });
}

async function run(pool: Pool, command: GrpcurlCommand): Promise<void> {
  const { action, reflectionMetadata } = command;
  const started = performance.now();
  const { keepalive, metadata } = command.request;
  const request = {
    ...command.request,
    metadata: sendable(metadata),
    keepalive: keepalive && Math.max(keepalive, LEAST_PING_SECONDS),
  };
  const reflecting = pool.client({
    ...request,
    metadata: sendable(reflectionMetadata),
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
    return [loaded, await exactTarget(reflecting, request.method)] as const;
  });
  await writeFiles(schema, [target.method], command);
  // -max-time covers reflection too.
  const spent = (performance.now() - started) / 1000;
  const deadline =
    request.deadline && Math.max(Number((request.deadline - spent).toFixed(3)), 0.001);
  await invokeMethod(pool.client({ ...request, deadline }), target, command);
}

/** The status with which the server refused reflection. A lack of reflection, or of the symbol, is none. */
function refusalOf(error: unknown): Status | undefined {
  const code =
    detailOf(error, "schema")?.status?.code ?? detailOf(error, "connection")?.problem?.status;
  return code === undefined || code === STATUS.UNIMPLEMENTED || code === STATUS.NOT_FOUND
    ? undefined
    : { code, message: messageOf(error) };
}

/** Lists, describes or invokes. Nothing is ever taken from a workspace. */
export async function runGrpcurl(command: GrpcurlCommand): Promise<void> {
  try {
    await run(createPool(terminalInteraction(command.passphrase)), command);
  } catch (error) {
    const refusal = command.formatError && command.action === "invoke" && refusalOf(error);
    if (refusal) return reportStatus(refusal, [], await loadSchema(), command);
    throw atStage(error, stageOf(command), command.request.address);
  }
}
