import type { Client } from "../core/client/pool.ts";
import { messageOf } from "../core/errors.ts";
import { STATUS, statusName } from "../core/transport/status.ts";

export type Health = { status: "UP" } | { status: "DOWN"; reason: string };

export const HEALTH_SECONDS = 2;

/** A HealthCheckResponse whose status is NOT_SERVING. */
const NOT_SERVING = Buffer.from([0x08, 0x02]);
const NO_ANSWER: number[] = [STATUS.UNAVAILABLE, STATUS.DEADLINE_EXCEEDED, STATUS.CANCELLED];

/** Up if the upstream answers at all, since many have no health service, unless it says no. */
export async function checkHealth(client: Client, signal: AbortSignal): Promise<Health> {
  const down = (reason: string): Health => ({ status: "DOWN", reason });
  const messages = [new Uint8Array()];
  const call = { method: "grpc.health.v1.Health/Check", kind: "unary", messages } as const;
  try {
    for await (const event of client.call(call, signal)) {
      if (event.type === "received" && event.messages.some((each) => NOT_SERVING.equals(each))) {
        return down("The upstream says NOT_SERVING.");
      }
      if (event.type === "end" && NO_ANSWER.includes(event.status.code)) {
        return down(`The upstream's health check ended with ${statusName(event.status.code)}.`);
      }
    }
    return { status: "UP" };
  } catch (error) {
    return down(messageOf(error));
  }
}
