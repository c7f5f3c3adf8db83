import { STATUS } from "../core/transport/status.ts";
import { Refusal, type Service } from "./handler.ts";
import { sleep } from "./pace.ts";

/** grpc.health.v1.Health. The empty name stands for the whole server. */
export function createHealth(serviceNames: string[]): Service {
  const names = ["", ...serviceNames];
  const serving = { status: "SERVING" };
  return {
    async Check(call) {
      const { service } = await call.request<{ service: string }>();
      if (names.includes(service)) return serving;
      throw new Refusal(STATUS.NOT_FOUND, `There is no service ${service}.`);
    },
    async List(call) {
      await call.request();
      return { statuses: Object.fromEntries(names.map((name) => [name, serving])) };
    },
    async *Watch(call) {
      const { service } = await call.request<{ service: string }>();
      yield names.includes(service) ? serving : { status: "SERVICE_UNKNOWN" };
      await sleep(Infinity, call.signal);
    },
  };
}
