// What the gateway answers to GET.
import type { Client, Pool } from "../core/client/pool.ts";
import type { Schema } from "../core/schema/schema.ts";
import type { Backends } from "./backends.ts";
import type { Exchange } from "./call.ts";
import { checkHealth, HEALTH_SECONDS } from "./health.ts";
import { openApiOf } from "./openapi.ts";
import { describeServices } from "./services.ts";

export type Page = (exchange: Exchange) => Promise<[status: number, body: object]>;

export function createPages(pool: Pool, backends: Backends, basePath: string): Map<string, Page> {
  const schemaOf = async (client: Client): Promise<Schema> =>
    (await backends.routesFor(client).current(client)).schema;
  const pages: Record<string, Page> = {
    async "/actuator/health"({ client, signal }) {
      const asker = pool.client({
        ...client.settings,
        deadline: HEALTH_SECONDS,
        maxTime: HEALTH_SECONDS,
      });
      const health = await checkHealth(asker, signal);
      return [health.status === "UP" ? 200 : 503, health];
    },
    "/actuator/health/liveness": () => Promise.resolve([200, { status: "UP" }]),
    async "/actuator/services"({ client }) {
      return [200, await describeServices(await schemaOf(client))];
    },
    async "/openapi.json"({ client }) {
      return [200, await openApiOf(await schemaOf(client), basePath)];
    },
  };
  return new Map(Object.entries(pages));
}
