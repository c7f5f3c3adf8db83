import { askHealth } from "../core/client/health.ts";
import type { Client } from "../core/client/pool.ts";
import { messageOf } from "../core/errors.ts";
import { STATUS, statusName } from "../core/transport/status.ts";

export type Health = { status: "UP" } | { status: "DOWN"; reason: string };

export const HEALTH_SECONDS = 2;

const NO_ANSWER: number[] = [STATUS.UNAVAILABLE, STATUS.DEADLINE_EXCEEDED, STATUS.CANCELLED];

/** Up if the upstream answers soundly, since many have no health service, unless it says no. */
export async function checkHealth(client: Client, signal: AbortSignal): Promise<Health> {
  const down = (reason: string): Health => ({ status: "DOWN", reason });
  const { result, state } = await askHealth(client, { service: "", signal });
  const { outcome } = result;
  if (outcome.type === "failed") return down(messageOf(outcome.error));
  if (state === "NOT_SERVING") return down("The upstream says NOT_SERVING.");
  const { code } = outcome.status;
  if (!NO_ANSWER.includes(code)) return { status: "UP" };
  return down(`The upstream's health check ended with ${statusName(code)}.`);
}
