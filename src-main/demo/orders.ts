import { on } from "node:events";
import { STATUS } from "../core/transport/status.ts";
import { type DemoCall, Refusal, type Reply, type Service } from "./handler.ts";
import { openOrderBook, type Order, type OrderBook, type OrderRequest } from "./order-book.ts";

const BUSTLE_MS = 1000;

async function place(
  book: OrderBook,
  call: DemoCall,
  request: OrderRequest & { rush?: boolean },
): Promise<Order> {
  request.items = request.items.filter(({ sku, quantity }) => sku !== "" || quantity !== 0);
  delete request.rush;
  await call.validate(request);
  return book.place(request);
}

async function getOrder({ orders }: OrderBook, call: DemoCall): Promise<Reply> {
  const { id, readMask } = await call.request<{ id: string; readMask?: string }>();
  const order = id === "" ? orders.at(-1) : orders.find((order) => order.id === id);
  if (!order) {
    const description = `The newest order is ${orders.at(-1)?.id}.`;
    throw new Refusal(STATUS.NOT_FOUND, `There is no order ${id}.`, {
      ResourceInfo: { resourceType: "orders.v2.Order", resourceName: id, description },
    });
  }
  if (!readMask) return order;
  const wanted = readMask.split(",");
  return Object.fromEntries(Object.entries(order).filter(([name]) => wanted.includes(name)));
}

async function listOrders({ orders }: OrderBook, call: DemoCall): Promise<Reply> {
  const request = await call.request<{ pageSize: number; pageToken: string; state: string }>();
  await call.validate(request);
  const { pageSize, pageToken, state } = request;
  const matching = orders.filter((order) => state === "STATE_UNSPECIFIED" || order.state === state);
  matching.reverse();
  const start = pageToken === "" ? 0 : matching.findIndex(({ id }) => id === pageToken);
  if (start === -1) {
    const description = "must be the next_page_token of the page before";
    throw new Refusal(STATUS.INVALID_ARGUMENT, `page_token ${description}`, {
      BadRequest: { fieldViolations: [{ field: "page_token", description }] },
    });
  }
  const end = start + (pageSize || 3);
  return {
    orders: matching.slice(start, end),
    nextPageToken: matching[end]?.id,
    totalSize: matching.length,
  };
}

async function importOrders(book: OrderBook, call: DemoCall): Promise<Reply> {
  const orderIds: string[] = [];
  const refused: Record<number, string> = {};
  let cents = 0;
  let position = 0;
  for await (const request of call.requests<OrderRequest>()) {
    position++;
    try {
      const order = await place(book, call, request);
      orderIds.push(order.id);
      cents += Math.round(order.total * 100);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refused[position] = error.message;
    }
  }
  return { orderIds, refused, total: cents / 100 };
}

async function* watchOrders(book: OrderBook, call: DemoCall): AsyncIterable<Reply> {
  const { customerId } = await call.request<{ customerId: string }>();
  const changes = on(book.events, "change", { signal: call.signal }) as AsyncIterable<[Order]>;
  const timer = setInterval(() => book.bustle(), BUSTLE_MS);
  try {
    book.bustle();
    for await (const [order] of changes) {
      if (customerId !== "0" && customerId !== order.customerId) continue;
      yield { orderId: order.id, state: order.state, at: new Date().toISOString(), order };
    }
  } finally {
    clearInterval(timer);
  }
}

export function createOrders(): Service {
  const book = openOrderBook();
  return {
    CreateOrder: async (call) => place(book, call, await call.request()),
    GetOrder: (call) => getOrder(book, call),
    ListOrders: (call) => listOrders(book, call),
    ImportOrders: (call) => importOrders(book, call),
    WatchOrders: (call) => watchOrders(book, call),
  };
}
