// The standard health service. Each of its messages has one field, so no schema needs loading.
import { createRegistry } from "@bufbuild/protobuf";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { Cursor, VARINT } from "../codec/wire/cursor.ts";
import type { Types } from "../schema/schema.ts";
import { invoke } from "./invoke.ts";
import type { Client } from "./pool.ts";
import type { CallResult } from "./result.ts";

const STATES = ["UNKNOWN", "SERVING", "NOT_SERVING", "SERVICE_UNKNOWN"];

const NO_TYPES: Types = {
  registry: createRegistry(),
  fetchType: () => Promise.resolve(false),
  fetchExtensions: () => Promise.resolve(false),
};

export interface HealthQuestion {
  /** Empty for the whole server. */
  service: string;
  signal: AbortSignal;
  /** Makes it a watch, and is told each state. */
  onChange?: (state: string) => Promise<void>;
}

function stateIn(message: Uint8Array): string {
  const cursor = new Cursor(message);
  let state = 0;
  for (let at = 0; at < message.length && cursor.record(at, message.length); at = cursor.next) {
    if (cursor.number === 1 && cursor.wire === VARINT) state = cursor.low | 0;
  }
  return STATES[state] ?? String(state);
}

/** `state` is that of the last reply. It counts only as far as the result says that the call did. */
export async function askHealth(
  client: Client,
  { service, signal, onChange }: HealthQuestion,
): Promise<{ result: CallResult; state: string | undefined }> {
  const request = new BinaryWriter();
  if (service) request.tag(1, WireType.LengthDelimited).string(service);
  const method = `grpc.health.v1.Health/${onChange ? "Watch" : "Check"}`;
  const kind = onChange ? "server-stream" : "unary";
  const result = await invoke(
    client,
    { method, kind, descriptor: undefined, types: NO_TYPES },
    {
      messages: [request.finish()],
      signal,
      async onReplies(messages) {
        for (const message of messages) await onChange?.(stateIn(message));
      },
    },
  );
  const [last] = result.replies;
  return { result, state: last && stateIn(last) };
}
