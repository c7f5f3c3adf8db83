import type { Command } from "commander";
import { askHealth } from "../../core/client/health.ts";
import { statusOrThrow } from "../../core/client/result.ts";
import { WirecallError } from "../../core/errors.ts";
import type { Status } from "../../core/transport/call.ts";
import { STATUS, statusName } from "../../core/transport/status.ts";
import { openClient, requireAddress } from "../client.ts";
import { EXIT, exitCodeOfStatus } from "../failure.ts";
import { addConnectionFlags, addEnvFlag, type SharedFlags } from "../flags.ts";
import { addExamples } from "../help.ts";
import { interruptSignal } from "../interrupt.ts";
import { splitOperands } from "../operands.ts";
import { note, print } from "../output.ts";

interface Flags extends SharedFlags {
  watch?: boolean;
}

function hintFor({ code }: Status, service: string, watch: boolean): string | undefined {
  if (code === STATUS.NOT_FOUND) return `The server reports no health for "${service}".`;
  if (code !== STATUS.UNIMPLEMENTED) return undefined;
  return watch
    ? "The server has no health service, or one that cannot be watched."
    : 'The server has no health service. "wirecall doctor" checks the connection alone.';
}

async function run(
  first: string | undefined,
  second: string | undefined,
  flags: Flags,
): Promise<void> {
  const { address, name: service = "" } = splitOperands(first, second, flags);
  const client = await openClient(flags, address);
  requireAddress(client.settings);
  const { watch = false } = flags;
  const asked = { service: service.trim(), signal: interruptSignal() };
  const { result, state } = await askHealth(client, watch ? { ...asked, onChange: print } : asked);
  const { status } = statusOrThrow(result);
  const { code, message } = status;
  // Ctrl+C and --max-time are how a watch is meant to end.
  const wasStopped = watch && state !== undefined && result.endedBy === "client";
  if (result.passed || wasStopped) {
    if (!state) throw new WirecallError("reply", "The health check ended with no reply.");
    if (!watch) await print(state);
    process.exitCode = state === "SERVING" ? 0 : EXIT.failure;
    return;
  }
  note(`Error: ${statusName(code)} (${code})${message && `: ${message}`}`, "red");
  const hint = hintFor(status, service, watch);
  if (hint) note(hint);
  process.exitCode = exitCodeOfStatus(code);
}

export function define(command: Command): void {
  command
    .summary("check that a server is serving")
    .description(
      "Ask the standard health service, and print its answer. It needs no schema. " +
        "The exit code is 0 only when the last answer is SERVING.",
    )
    .argument("[address]", "left out in a workspace")
    .argument("[service]", "its full name (default: the whole server)")
    .option("--watch", "print each change, until Ctrl+C or --max-time")
    .action(run);
  addEnvFlag(command);
  addConnectionFlags(command);
  addExamples(command, [
    "wirecall health localhost:50051",
    "wirecall health localhost:50051 orders.v2.Orders --watch",
  ]);
}
