import { BinaryReader, BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import type { Command } from "commander";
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

const STATES = ["UNKNOWN", "SERVING", "NOT_SERVING", "SERVICE_UNKNOWN"];

// Each message has one field, so no schema needs loading: `service` goes out, `status` comes back.
function requestFor(service: string): Uint8Array {
  return service
    ? new BinaryWriter().tag(1, WireType.LengthDelimited).string(service).finish()
    : new Uint8Array();
}

function stateIn(message: Uint8Array): string {
  const reader = new BinaryReader(message);
  let state = 0;
  try {
    while (reader.pos < reader.len) {
      const [number, type] = reader.tag();
      if (number === 1 && type === WireType.Varint) state = reader.int32();
      else reader.skip(type, number);
    }
  } catch (cause) {
    throw new WirecallError("reply", "The reply is not that of a health check.", { cause });
  }
  return STATES[state] ?? String(state);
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
  const method = `grpc.health.v1.Health/${watch ? "Watch" : "Check"}`;
  const kind = watch ? "server-stream" : "unary";
  const signal = interruptSignal();
  let state: string | undefined;

  for await (const event of client.call(
    { method, kind, messages: [requestFor(service.trim())] },
    signal,
  )) {
    if (event.type === "received") {
      for (const message of event.messages) await print((state = stateIn(message)));
    }
    if (event.type !== "end") continue;
    const { code, message } = event.status;
    // Ctrl+C and --max-time are how a watch is meant to end.
    const wasStopped = watch && state && (signal.aborted || code === STATUS.DEADLINE_EXCEEDED);
    if (code === STATUS.OK || wasStopped) {
      if (!state) throw new WirecallError("reply", "The health check ended with no reply.");
      process.exitCode = state === "SERVING" ? 0 : EXIT.failure;
      return;
    }
    note(`Error: ${statusName(code)} (${code})${message && `: ${message}`}`, "red");
    const hint = hintFor(event.status, service, watch);
    if (hint) note(hint);
    process.exitCode = exitCodeOfStatus(code);
  }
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
