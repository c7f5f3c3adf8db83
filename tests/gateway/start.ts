import { onTestFinished } from "vitest";
import type { GatewayOptions } from "#main/gateway/handler.ts";
import { startGateway } from "#main/gateway/server.ts";
import { resolveBinding } from "#main/http/listen.ts";
import { startShop } from "#support/shop.ts";

/** A gateway that ends with the test. Gives its URL. */
export async function gatewayFor(address: string, options: Partial<GatewayOptions> = {}) {
  const settings = { address, ...options.settings };
  const all = { interaction: {}, log: {}, ...options, settings };
  const gateway = await startGateway(all, await resolveBinding(), 0);
  onTestFinished(() => gateway.drain(AbortSignal.abort()));
  return gateway.url;
}

export async function shopFor(options?: Parameters<typeof startShop>[0]) {
  const shop = await startShop(options);
  onTestFinished(shop.stop);
  return shop;
}
